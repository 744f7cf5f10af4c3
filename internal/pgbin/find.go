// Package pgbin finds Postgres's own programs on this machine, and downloads them where there are none.
package pgbin

import (
	"context"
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

// Client returns the path of psql, pg_dump or pg_restore of a major version, or else of a later one on the PATH.
// It downloads that version where neither is installed.
func Client(ctx context.Context, tool string, major int) (string, error) {
	if bin := FindInstalled(ctx, major); bin != "" {
		return filepath.Join(bin, tool), nil
	}
	if path, err := exec.LookPath(tool); err == nil {
		output, _ := Command(ctx, path, "--version").Output() // one that cannot run is no use
		if majorOf(output) >= major {
			return path, nil
		}
	}
	bin, err := Folder(ctx, major)
	return filepath.Join(bin, tool), err
}

// Folder returns where the programs of a major version are, downloading them if need be.
func Folder(ctx context.Context, major int) (string, error) {
	if bin := FindInstalled(ctx, major); bin != "" {
		return bin, nil
	}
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
	var candidates []string
	if onPath, err := exec.LookPath("postgres"); err == nil {
		if onPath, err = filepath.EvalSymlinks(onPath); err == nil {
			candidates = append(candidates, filepath.Dir(onPath))
		}
	}
	for _, pattern := range installPatterns {
		matches, _ := filepath.Glob(pattern) // the patterns are well formed
		candidates = append(candidates, matches...)
	}
	best, newest := "", OldestMajor-1
	for _, bin := range candidates {
		// a client-only folder prints nothing
		output, _ := Command(ctx, filepath.Join(bin, "postgres"), "--version").Output()
		if found := majorOf(output); found > newest && (major == AnyMajor || found == major) {
			best, newest = bin, found
		}
	}
	return best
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
