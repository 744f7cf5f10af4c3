//go:build unix

package main

import (
	"io"
	"net/http"
	"net/http/cookiejar"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/size"
	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/store/embedded"
)

func TestTheEmbeddedServerIsSharedAndOutlivesNobody(t *testing.T) {
	t.Parallel()
	users := map[string]*syscall.Credential{"as ourselves": nil}
	if os.Geteuid() == 0 && size.Of(false, true) {
		users["as another user"] = &syscall.Credential{Uid: 65534, Gid: 65534}
	}
	for name, user := range users {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			home, err := os.MkdirTemp("", "matchday-home-")
			require.NoError(t, err)
			t.Cleanup(func() { os.RemoveAll(home) })
			require.NoError(t, os.Chmod(home, 0o777))
			require.NoError(t, os.CopyFS(filepath.Join(home, "round"), os.DirFS(sample)))
			// Another user has no share in our cache, should Postgres have been downloaded.
			bin, err := embedded.Binaries(t.Context())
			require.NoError(t, err)
			inHome := func(args ...string) *exec.Cmd {
				cmd := command("", args...)
				cmd.Env = append(cmd.Env, "PATH="+bin+":"+os.Getenv("PATH"))
				cmd.Dir, cmd.Env, cmd.SysProcAttr = home, append(cmd.Env, "MATCHDAY_DATA_DIR=data"),
					&syscall.SysProcAttr{Credential: user}
				return cmd
			}
			pidFile := filepath.Join(home, "data", "postgres", "postmaster.pid")

			require.Contains(t, execute(t, inHome("solve", "round")).stderr, "Run 1 (two_stage) placed")
			require.NoFileExists(t, pidFile)

			worker := sqltest.Start(t, inHome("worker"))
			worker.Await("worker started")
			require.Contains(t, execute(t, inHome("solve", "round")).stderr, "Run 2 (two_stage) placed")
			url := regexp.MustCompile(`psql '(.*)'`).FindStringSubmatch(worker.Output())[1]
			require.Equal(t, "2\n", sqltest.Open(t, url).Psql(`SELECT count(*) FROM matchday.runs`, "-At"))

			require.Equal(t, "2\n",
				execute(t, inHome("psql", "-XAt", "-c", "SELECT count(*) FROM matchday.runs")).stdout)

			require.FileExists(t, pidFile)
			worker.Kill()
			require.Eventually(t, func() bool {
				_, err := os.Stat(pidFile)
				return os.IsNotExist(err)
			}, time.Minute, 10*time.Millisecond)
			require.Zero(t, execute(t, inHome("replay", "2")).code)
		})
	}
}

func TestTheConsoleOnTheEmbeddedServerPrintsALinkAndWorksRuns(t *testing.T) {
	t.Parallel()
	home, err := os.MkdirTemp("", "matchday-home-")
	require.NoError(t, err)
	t.Cleanup(func() { os.RemoveAll(home) })
	require.NoError(t, os.Chmod(home, 0o777))
	data := "--data-dir=" + filepath.Join(home, "data")
	require.Zero(t, execute(t, command("", "solve", sample, data)).code)

	console := sqltest.Start(t, command("", "console", "--listen", "127.0.0.1:0", data))
	console.Await("token=")
	jar, err := cookiejar.New(nil)
	require.NoError(t, err)
	browser := http.Client{Jar: jar, Transport: &http.Transport{}}
	response, err := browser.Get(regexp.MustCompile(`http://127\.0\.0\.1:\S+`).FindString(console.Output()))
	require.NoError(t, err)
	defer response.Body.Close()
	page, err := io.ReadAll(response.Body)
	require.NoError(t, err)
	require.Contains(t, string(page), "riverside")
	require.Equal(t, "succeeded\n", execute(t, command("", "psql", data, "-XAtq", "-c",
		"DO $$ BEGIN PERFORM matchday.submit('riverside'); END $$", "-c", "SELECT state FROM matchday.wait(2)")).stdout)
	console.Signal(syscall.SIGTERM)
	require.Zero(t, console.ExitCode())
}
