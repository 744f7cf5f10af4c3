// Package embedded runs a real Postgres server in a folder, for as long as any
// process is using it. The server listens only on a socket inside that folder.
//
// Every user holds a shared lock on a file. A supervisor, which is this same
// program started again, waits for the exclusive lock and then stops the server.
// The kernel drops a dead process's locks, so not even SIGKILL leaves a server behind.
package embedded
