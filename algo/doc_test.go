package algo_test

import (
	"os/exec"
	"reflect"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/algo"
)

// go doc does not show the fields of the type behind an alias, so the alias's own comment must list them.
func TestAliasesDocumentEveryFieldAndExportNoMethod(t *testing.T) {
	t.Parallel()
	for _, alias := range []reflect.Type{
		reflect.TypeFor[algo.Pair](), reflect.TypeFor[algo.Rejection](), reflect.TypeFor[algo.Event](),
	} {
		page, err := exec.Command("go", "doc", alias.Name()).Output()
		require.NoError(t, err)
		for field := range alias.Fields() {
			require.Regexp(t, field.Name+" +"+field.Type.Name(), string(page))
		}
		require.Zero(t, reflect.PointerTo(alias).NumMethod(), alias)
	}
}
