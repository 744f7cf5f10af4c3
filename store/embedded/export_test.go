package embedded

// These are reached only where no Postgres is installed.
var (
	Download        = download
	PrepareDownload = prepareDownload
)
