package embedded

import (
	"context"

	"example.com/matchday/internal/pgbin"
)

// Binaries returns the folder of the Postgres programs that a new server would
// use, downloading them if none are installed.
func Binaries(ctx context.Context) (string, error) { return pgbin.Folder(ctx, pgbin.AnyMajor) }

// Installed reports whether [Start] can do without a download.
func Installed(ctx context.Context) bool { return pgbin.FindInstalled(ctx, pgbin.AnyMajor) != "" }
