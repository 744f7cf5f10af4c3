package check_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/algo"
	"example.com/matchday/algo/check"
	"example.com/matchday/internal/testround"
)

func TestStable(t *testing.T) {
	round := testround.Parse("a: Z X Y; b: X; c: X Y; X: (a b) c; Y[2]: a c; Z[0]: a").Indexed()
	const aZ, aX, aY, bX, cX, cY = 0, 1, 2, 3, 4, 5
	const nowhere = algo.None
	for name, test := range map[string]struct {
		matching algo.Matching
		want     error
	}{
		"a wins the tie":          {algo.Matching{aX, nowhere, cY}, nil},
		"b wins the tie":          {algo.Matching{aY, bX, cY}, nil},
		"an applicant left out":   {algo.Matching{aY, bX}, check.ErrMissingApplicant},
		"someone else's pair":     {algo.Matching{aX, cY, nowhere}, check.ErrUnacceptablePair},
		"no such pair":            {algo.Matching{aX, 6, cY}, check.ErrUnacceptablePair},
		"two in one seat":         {algo.Matching{aX, bX, cY}, check.ErrOverfull},
		"placed without seats":    {algo.Matching{aZ, bX, cY}, check.ErrOverfull},
		"an empty seat is wanted": {algo.Matching{aY, bX, nowhere}, check.ErrBlockingPair},
		"a worse rank admitted":   {algo.Matching{aY, nowhere, cX}, check.ErrBlockingPair},
	} {
		require.ErrorIs(t, check.Stable(round, test.matching), test.want, name)
	}
}
