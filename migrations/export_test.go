package migrations

// To migrates up or down, which only tests have reason to do.
var To = migrateTo

// Latest is the newest version.
var Latest = latest

// Topics are the routine files, in order.
var Topics = everyTopic()

// Revision returns the number and the checksum of the routine files.
func Revision() (int, string) { return builtRevision().number, builtRevision().checksum }
