package sqltest

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/store/testdb"
)

var (
	building sync.Mutex
	buildDir string
)

// Main is [testdb.Main] for a package whose tests also call [Binary].
func Main(m *testing.M) int {
	defer func() { os.RemoveAll(buildDir) }()
	return testdb.Main(m)
}

// Binary returns the matchday command, which it builds once. Any user may run it.
func Binary(t testing.TB) string { return build(t, runtime.GOOS) }

// LinuxBinary is [Binary] for a container.
func LinuxBinary(t testing.TB) string { return build(t, "linux") }

func build(t testing.TB, system string) string {
	t.Helper()
	building.Lock()
	defer building.Unlock()
	if buildDir == "" {
		var err error
		buildDir, err = os.MkdirTemp("", "matchday-build-")
		require.NoError(t, err)
		require.NoError(t, os.Chmod(buildDir, 0o755))
	}
	binary := filepath.Join(buildDir, "matchday-"+system)
	if _, err := os.Stat(binary); err != nil {
		compile := exec.Command("go", "build", "-buildvcs=false", "-o", binary, "example.com/matchday/cmd/matchday")
		compile.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system)
		output, err := compile.CombinedOutput()
		require.NoError(t, err, "%s", output)
	}
	return binary
}
