package sqltest

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/store/testdb"
)

var (
	building sync.Mutex
	buildDir string
)

// Main is [testdb.Main], but runs one more test in parallel than there are cores, because many tests spend most of
// their time waiting. It also removes the files that [Binary] has built.
func Main(m *testing.M) int { return MainWith(m, 1) }

// MainWith is [Main] with a chosen number of parallel tests in addition to one for each core.
func MainWith(m *testing.M, extraTests int) int {
	defer func() { os.RemoveAll(buildDir) }()
	// This sets only the default: m.Run reads the command line afterwards.
	if err := flag.Set("test.parallel", strconv.Itoa(runtime.GOMAXPROCS(0)+extraTests)); err != nil {
		panic(err)
	}
	return testdb.Main(m)
}

// Binary returns the path of the matchday command, which it builds once for each test binary.
func Binary(t testing.TB) string { return build(t, "matchday") }

// LinuxBinary is like [Binary], but builds a static Linux executable that can run in a container.
func LinuxBinary(t testing.TB) string {
	return build(t, "matchday-linux", "CGO_ENABLED=0", "GOOS=linux")
}

func build(t testing.TB, name string, settings ...string) string {
	t.Helper()
	building.Lock()
	defer building.Unlock()
	if buildDir == "" {
		var err error
		buildDir, err = os.MkdirTemp("", "matchday-build-")
		require.NoError(t, err)
		require.NoError(t, os.Chmod(buildDir, 0o755))
	}
	binary := filepath.Join(buildDir, name)
	if _, err := os.Stat(binary); err != nil {
		compile := exec.Command("go", "build", "-buildvcs=false", "-ldflags=-s -w", "-o", binary,
			"example.com/matchday/cmd/matchday")
		compile.Env = append(os.Environ(), settings...)
		output, err := compile.CombinedOutput()
		require.NoError(t, err, "%s", output)
	}
	return binary
}
