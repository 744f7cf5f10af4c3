package console

import (
	"net/url"
	"strconv"

	"example.com/matchday/internal/console/query"
)

const pageSize = 50

// A list is one page of some rows.
type list[Row any] struct {
	Rows  []Row
	Pager pager
}

// A pager is named after its list's section, and so is the parameter that holds the page's number.
type pager struct {
	Name, Previous, Next string
	From, To             int64
}

func (v *visit) pageNumber(name string) int64 {
	number, _ := strconv.ParseInt(v.Param(name), 10, 32)
	return max(number, 1)
}

// paged reads no more of a query's rows than the page needs.
func paged[Row any](v *visit, name string, rows query.Rows[Row]) list[Row] {
	if v.printsWhole {
		return list[Row]{Rows: rows.All()}
	}
	return pageFrom(v, name, rows.Slice((v.pageNumber(name)-1)*pageSize, pageSize+1))
}

// pageOf is for rows that are all at hand.
func pageOf[Row any](v *visit, name string, rows []Row) list[Row] {
	return pageFrom(v, name, rows[min((v.pageNumber(name)-1)*pageSize, int64(len(rows))):])
}

// pageFrom takes rows that begin with the page's first.
func pageFrom[Row any](v *visit, name string, rows []Row) list[Row] {
	linkTo := func(page int64) string {
		parameters := v.r.URL.Query()
		parameters.Set(name, strconv.FormatInt(page, 10))
		return (&url.URL{Path: v.r.URL.Path, RawQuery: parameters.Encode(), Fragment: name}).String()
	}
	number := v.pageNumber(name)
	l := list[Row]{Rows: rows[:min(len(rows), pageSize)], Pager: pager{Name: name, From: (number-1)*pageSize + 1}}
	if l.Pager.To = l.Pager.From + int64(len(l.Rows)) - 1; number > 1 {
		l.Pager.Previous = linkTo(number - 1)
	}
	if len(rows) > pageSize {
		l.Pager.Next = linkTo(number + 1)
	}
	return l
}
