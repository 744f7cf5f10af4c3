// Package embedded runs a real Postgres server in a folder, for as long as any process is using it. The server listens
// only on a socket inside that folder.
//
// Every process that uses the server takes a shared lock on a file. A supervisor process, which is the same executable
// started again, waits for an exclusive lock on that file and then stops the server. The kernel releases the locks of a
// process that dies, so the server stops even if its last user is killed with SIGKILL.
package embedded
