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

// Main is [testdb.Main] with one test more at once than there are cores, since many of them mostly wait.
// It also removes what [Binary] has built.
func Main(m *testing.M) int { return MainWith(m, 1) }

// MainWith is [Main] with this many tests more than there are cores.
func MainWith(m *testing.M, waiting int) int {
	defer func() { os.RemoveAll(buildDir) }()
	// This sets only the default: m.Run reads the command line afterwards.
	if err := flag.Set("test.parallel", strconv.Itoa(runtime.GOMAXPROCS(0)+waiting)); err != nil {
		panic(err)
	}
	return testdb.Main(m)
}

// Binary returns the matchday command, which it links once from the packages that the tests have compiled.
func Binary(t testing.TB) string { return build(t, "matchday") }

// LinuxBinary is [Binary] for a container.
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
