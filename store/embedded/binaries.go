package embedded

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"

	embeddedpostgres "github.com/fergusstrange/embedded-postgres/v2"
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
	provider := embeddedpostgres.DownloadProvider{CacheDir: filepath.Join(cache, "matchday"), BaseURL: os.Getenv("MATCHDAY_POSTGRES_MIRROR")}
	return download(ctx, provider, major)
}

var majorPattern = regexp.MustCompile(`\(PostgreSQL\) (\d+)`)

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
		output, _ := command(ctx, filepath.Join(bin, "postgres"), "--version").Output() // a client-only folder prints nothing
		if match := majorPattern.FindSubmatch(output); match != nil {
			if found, _ := strconv.Atoi(string(match[1])); found > newest && (major == anyMajor || found == major) {
				best, newest = bin, found
			}
		}
	}
	return best
}

// download fetches a build whose checksum the library pins, or finds it in the cache.
func download(ctx context.Context, provider embeddedpostgres.DownloadProvider, major int) (string, error) {
	major = cmp.Or(major, oldestMajor)
	version, known := map[int]embeddedpostgres.PostgresVersion{
		15: embeddedpostgres.V15, 16: embeddedpostgres.V16, 17: embeddedpostgres.V17, 18: embeddedpostgres.V18,
	}[major]
	if !known {
		return "", fmt.Errorf("the data folder belongs to Postgres %d, which is not installed; install it", major)
	}
	installation, err := provider.Acquire(ctx, embeddedpostgres.BinaryRequest{Version: version, GOOS: runtime.GOOS, GOARCH: runtime.GOARCH})
	if err != nil {
		return "", fmt.Errorf("no Postgres %d is installed, and downloading it failed: %w; install it, or set DATABASE_URL", major, err)
	}
	// The library unpacks for its own user alone, and root runs the server as another.
	for _, dir := range []string{provider.CacheDir, filepath.Dir(installation.Dir)} {
		err = errors.Join(err, os.Chmod(dir, 0o755))
	}
	return filepath.Join(installation.Dir, "bin"), errors.Join(err, installation.Release())
}
