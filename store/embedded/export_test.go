package embedded

// Download is reached only where no Postgres is installed.
var Download = download
