package check_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/algo"
	"example.com/matchday/algo/check"
	"example.com/matchday/internal/testkit/testround"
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

func TestHeldSeats(t *testing.T) {
	round := testround.Parse("a: W (X Y) Z; b: X; c: X; d: X; W[0]: a; X[2]: c d a b; Y: a; Z: a").Indexed()
	const aW, aX, aY, aZ, bX, cX, dX = 0, 1, 2, 3, 4, 5, 6
	const none = algo.None
	type places = algo.Matching
	for name, test := range map[string]struct {
		held, matching places
		want           error
	}{
		"holders are outranked":      {places{aX, bX, none, none}, places{aX, bX, none, none}, nil},
		"holders above capacity":     {places{aX, bX, none, dX}, places{aX, bX, none, dX}, nil},
		"a holder without seats":     {places{aW, none, none, none}, places{aW, none, cX, dX}, nil},
		"a holder moves up":          {places{aZ, none, none, none}, places{aY, none, cX, dX}, nil},
		"a holder put out":           {places{aX, bX, none, none}, places{aX, none, cX, none}, check.ErrBrokenPromise},
		"a holder moved sideways":    {places{aX, none, none, none}, places{aY, none, cX, dX}, check.ErrBrokenPromise},
		"a holder moved down":        {places{aX, none, none, none}, places{aZ, none, cX, dX}, check.ErrBrokenPromise},
		"a newcomer above capacity":  {places{aX, bX, none, none}, places{aX, bX, cX, none}, check.ErrOverfull},
		"a newcomer is outranked":    {places{aX, none, none, none}, places{aX, none, none, dX}, check.ErrBlockingPair},
		"a holder wants a free seat": {places{aZ, none, none, none}, places{aZ, none, cX, dX}, check.ErrBlockingPair},
	} {
		err := check.Result(round, algo.Options{Held: test.held}, &algo.Result{Matching: test.matching})
		require.ErrorIs(t, err, test.want, name)
	}
}
