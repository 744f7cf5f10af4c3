package migrations

// To migrates up or down, which only tests have reason to do.
var To = migrateTo

// Latest is the newest version.
var Latest = latest
