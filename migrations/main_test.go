package migrations_test

import (
	"os"
	"testing"

	"example.com/matchday/store/testdb"
)

func TestMain(m *testing.M) { os.Exit(testdb.Main(m)) }
