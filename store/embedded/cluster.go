package embedded

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"example.com/matchday/internal/pgbin"
)

// prepareCluster creates the cluster if there is none, and returns the folder of programs that can run it.
func prepareCluster(ctx context.Context, f folder) (string, error) {
	version, err := os.ReadFile(filepath.Join(f.cluster(), "PG_VERSION"))
	if err == nil {
		major, err := strconv.Atoi(strings.TrimSpace(string(version)))
		if err != nil {
			return "", fmt.Errorf("%s is not a cluster of Postgres %d or later; choose another data folder",
				f.cluster(), pgbin.OldestMajor)
		}
		return pgbin.Folder(ctx, major)
	}
	if !errors.Is(err, fs.ErrNotExist) {
		return "", err
	}
	bin, err := Binaries(ctx)
	if err != nil {
		return "", err
	}
	// check_round uses the locale to compare names without case. Systems differ in their locales, so try several.
	for _, locale := range []string{"C.UTF-8", "en_US.UTF-8", "C"} {
		if err = createCluster(ctx, f, bin, locale); err == nil {
			break
		}
	}
	return bin, err
}

// createCluster runs initdb in a temporary folder and then renames it, so that an interrupted start leaves no
// incomplete cluster. It first removes the temporary folders of earlier starts.
func createCluster(ctx context.Context, f folder, bin, locale string) error {
	const prefix = "postgres.unfinished-"
	entries, _ := os.ReadDir(string(f)) // an unreadable folder fails below
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), prefix) {
			os.RemoveAll(filepath.Join(string(f), entry.Name()))
		}
	}
	unfinished, err := os.MkdirTemp(string(f), prefix)
	if err != nil {
		return err
	}
	defer os.RemoveAll(unfinished)
	initdb := pgbin.Command(ctx, filepath.Join(bin, "initdb"), "--username", superuser, "--auth", "trust",
		"--encoding", "UTF8", "--locale", "C", "--lc-ctype", locale, "--no-instructions")
	release, err := runInCluster(initdb, unfinished)
	if err != nil {
		return err
	}
	defer release()
	if output, err := initdb.CombinedOutput(); err != nil {
		return fmt.Errorf("initdb: %w: %s", err, output)
	}
	return os.Rename(unfinished, f.cluster())
}
