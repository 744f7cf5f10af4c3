package migrations_test

import (
	"os"
	"testing"

	"example.com/matchday/internal/testkit/sqltest"
)

func TestMain(m *testing.M) { os.Exit(sqltest.Main(m)) }
