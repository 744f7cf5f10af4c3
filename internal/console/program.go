package console

import "example.com/matchday/internal/console/query"

type programPage struct {
	Name, Reserve string
	Seats         *query.Seats
	Reserves      []query.Reserve
	Holders       list[query.Holder]
	Waiting       list[query.Waiter]
}

func readProgram(v *visit) (p programPage) {
	round := v.Param("round")
	p.Name, p.Reserve = v.Param("program"), v.Param("reserve")
	if v.Title = p.Name; !v.enterRound(round) {
		return p
	}
	if !v.SeesAll() {
		p.Holders = paged(v, "holders", v.db.PublishedHolders(round, p.Name))
		return p
	}
	if p.Seats = v.db.SeatsAt(round, p.Name); p.Seats == nil {
		v.missf("round %.200q has no program %.200q", round, p.Name)
	}
	p.Reserves = v.db.Reserves(round, p.Name).All()
	p.Holders = paged(v, "holders", v.db.Holders(round, p.Name, p.Reserve))
	p.Waiting = paged(v, "waiting", v.db.Waiting(round, p.Name, p.Reserve))
	return p
}
