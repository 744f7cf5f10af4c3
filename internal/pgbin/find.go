// Package pgbin finds Postgres's own programs on this machine, and downloads them where there are none.
package pgbin

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

const (
	// OldestMajor is the first version that Matchday runs on, and the one that it downloads.
	OldestMajor = 15
	// AnyMajor asks for the newest version installed.
	AnyMajor = 0
)

// installPatterns are where packages put the server when it is not on the PATH.
var installPatterns = []string{
	"/usr/lib/postgresql/*/bin",
	"/usr/pgsql-*/bin",
	"/usr/libexec/postgresql*",
	"/usr/local/pgsql/bin",
	"/opt/homebrew/opt/postgresql*/bin",
	"/usr/local/opt/postgresql*/bin",
	"/Applications/Postgres.app/Contents/Versions/*/bin",
}

// Client returns the path of psql, pg_dump or pg_restore of exactly a major version.
// It downloads that version where it is not installed.
func Client(ctx context.Context, tool string, major int) (string, error) {
	if bin, _ := find(ctx, tool, major); bin != "" {
		return filepath.Join(bin, tool), nil
	}
	bin, err := downloadToCache(ctx, major)
	if err != nil {
		return "", fmt.Errorf("this needs the %s of Postgres %d. Put it on the PATH, or install it, as with "+
			"`apt install postgresql-client-%[2]d` or `brew install postgresql@%[2]d`. (%[3]w)", tool, major, err)
	}
	return filepath.Join(bin, tool), nil
}

// Folder returns where the programs of a major version are, downloading them if need be.
func Folder(ctx context.Context, major int) (string, error) {
	if bin := FindInstalled(ctx, major); bin != "" {
		return bin, nil
	}
	return downloadToCache(ctx, major)
}

func downloadToCache(ctx context.Context, major int) (string, error) {
	cache, err := os.UserCacheDir()
	if os.Geteuid() == 0 {
		cache, err = "/var/cache", nil // the server's user cannot enter root's home
	}
	if err != nil {
		return "", err
	}
	return download(ctx, filepath.Join(cache, "matchday"), os.Getenv("MATCHDAY_POSTGRES_MIRROR"), major, time.Minute)
}

var majorPattern = regexp.MustCompile(`\(PostgreSQL\) (\d+)`)

// majorOf reads what --version printed. It returns 0 for anything else.
func majorOf(output []byte) (major int) {
	if match := majorPattern.FindSubmatch(output); match != nil {
		major, _ = strconv.Atoi(string(match[1]))
	}
	return major
}

// FindInstalled returns the folder of a major version, or of the newest, or "".
func FindInstalled(ctx context.Context, major int) string {
	bin, _ := find(ctx, "postgres", major)
	return bin
}

// Newest returns the latest version of a program that is installed. Its major is below [OldestMajor] if none is.
func Newest(ctx context.Context, tool string) (path string, major int) {
	bin, major := find(ctx, tool, AnyMajor)
	return filepath.Join(bin, tool), major
}

func find(ctx context.Context, program string, major int) (folder string, found int) {
	var candidates []string
	// Debian's programs on the PATH are links to a script that picks a version, and lie beside no others.
	if onPath, err := exec.LookPath(program); err == nil {
		if onPath, err = filepath.EvalSymlinks(onPath); err == nil && filepath.Base(onPath) == program {
			candidates = append(candidates, filepath.Dir(onPath))
		}
	}
	for _, pattern := range installPatterns {
		matches, _ := filepath.Glob(pattern) // the patterns are well formed
		candidates = append(candidates, matches...)
	}
	best, newest := "", OldestMajor-1
	for _, bin := range candidates {
		// A folder without the program prints nothing.
		output, _ := Command(ctx, filepath.Join(bin, program), "--version").Output()
		if found := majorOf(output); found > newest && (major == AnyMajor || found == major) {
			best, newest = bin, found
		}
	}
	return best, newest
}

// Command shields a Postgres program from settings that are meant for the user's own server.
func Command(ctx context.Context, program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir = "/"
	cmd.Env = append(slices.DeleteFunc(os.Environ(), func(setting string) bool {
		return strings.HasPrefix(setting, "PG")
	}), "LC_ALL=C")
	return cmd
}
