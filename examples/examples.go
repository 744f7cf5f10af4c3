// Package examples holds the sample round, for the console to offer.
package examples

import "embed"

// Riverside has the sample round's files, in a folder of that name.
//
//go:embed riverside
var Riverside embed.FS
