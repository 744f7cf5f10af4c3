// Package examples embeds the sample round that an empty console offers to load.
package examples

import "embed"

// Riverside has the sample round's files, in a folder of that name.
//
//go:embed riverside
var Riverside embed.FS
