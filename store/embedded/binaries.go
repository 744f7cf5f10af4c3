package embedded

import (
	"context"

	"example.com/matchday/internal/pgbin"
)

// Binaries returns the folder of the Postgres programs that a new server would
// use, downloading them if none are installed.
func Binaries(ctx context.Context) (string, error) { return pgbin.Folder(ctx, pgbin.AnyMajor) }

// Installed reports whether Postgres is installed, so that [Start] needs no download for a new folder.
func Installed(ctx context.Context) bool { return pgbin.FindInstalled(ctx, pgbin.AnyMajor) != "" }
