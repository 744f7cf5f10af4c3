package embedded

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"time"
)

const (
	oldestMajor = 15
	anyMajor    = 0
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

// Binaries returns the folder of the Postgres programs that a new server would
// use, downloading them if none are installed.
func Binaries(ctx context.Context) (string, error) { return binaries(ctx, anyMajor) }

// Client returns the path of psql, pg_dump or pg_restore of a major version, or else of a later one on the PATH.
// It downloads that version where neither is installed.
func Client(ctx context.Context, tool string, major int) (string, error) {
	if bin := findInstalled(ctx, major); bin != "" {
		return filepath.Join(bin, tool), nil
	}
	if path, err := exec.LookPath(tool); err == nil {
		output, _ := command(ctx, path, "--version").Output() // one that cannot run is no use
		if majorOf(output) >= major {
			return path, nil
		}
	}
	bin, err := binaries(ctx, major)
	return filepath.Join(bin, tool), err
}

// Installed reports whether [Start] can do without a download.
func Installed(ctx context.Context) bool { return findInstalled(ctx, anyMajor) != "" }

func binaries(ctx context.Context, major int) (string, error) {
	if bin := findInstalled(ctx, major); bin != "" {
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

// findInstalled returns the folder of a major version, or of the newest, or "".
func findInstalled(ctx context.Context, major int) string {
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
	best, newest := "", oldestMajor-1
	for _, bin := range candidates {
		// a client-only folder prints nothing
		output, _ := command(ctx, filepath.Join(bin, "postgres"), "--version").Output()
		if found := majorOf(output); found > newest && (major == anyMajor || found == major) {
			best, newest = bin, found
		}
	}
	return best
}
