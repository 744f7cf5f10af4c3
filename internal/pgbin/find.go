// Package pgbin finds Postgres's programs on this machine, and downloads them if they are not installed.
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
	// OldestMajor is the oldest major version that Matchday supports, and the one that it downloads by default.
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

// Client returns the path of psql, pg_dump or pg_restore of exactly the given major version. It downloads that version
// if it is not installed.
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

// Folder returns the folder that contains the server programs of a major version, downloading them if necessary.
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

// majorOf returns the major version in the output of a program's --version, or 0 if the output has none.
func majorOf(output []byte) (major int) {
	if match := majorPattern.FindSubmatch(output); match != nil {
		major, _ = strconv.Atoi(string(match[1]))
	}
	return major
}

// FindInstalled returns the folder of the installed server of a major version, or of the newest one for [AnyMajor]. It
// returns "" if there is none.
func FindInstalled(ctx context.Context, major int) string {
	bin, _ := find(ctx, "postgres", major)
	return bin
}

// Newest returns the path and major version of the newest installed copy of a program. If no supported version is
// installed, major is below [OldestMajor].
func Newest(ctx context.Context, tool string) (path string, major int) {
	bin, major := find(ctx, tool, AnyMajor)
	return filepath.Join(bin, tool), major
}

// find returns the folder and major version of the newest installed copy of a program that matches major. It returns ""
// and OldestMajor-1 if there is none.
func find(ctx context.Context, program string, major int) (folder string, found int) {
	var candidates []string
	// On Debian, the program on the PATH is a link to a wrapper script with another name, whose folder lacks the other
	// programs. The comparison of names skips that folder.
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
		// If the folder lacks the program, the output is empty and the version is 0.
		output, _ := Command(ctx, filepath.Join(bin, program), "--version").Output()
		if found := majorOf(output); found > newest && (major == AnyMajor || found == major) {
			best, newest = bin, found
		}
	}
	return best, newest
}

// Command prepares to run a Postgres program in the C locale and without the PG* environment variables, which are meant
// for the user's own server.
func Command(ctx context.Context, program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir = "/"
	cmd.Env = append(slices.DeleteFunc(os.Environ(), func(setting string) bool {
		return strings.HasPrefix(setting, "PG")
	}), "LC_ALL=C")
	return cmd
}
