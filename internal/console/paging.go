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

// A pager links to the pages before and after one page of a list. Name is both the id of the list's section and the URL
// parameter with the page number. From and To number the first and last rows shown.
type pager struct {
	Name, Previous, Next string
	From, To             int64
}

func (v *visit) pageNumber(name string) int64 {
	number, _ := strconv.ParseInt(v.Param(name), 10, 32)
	return max(number, 1)
}

// paged runs a query for the page that the URL asks for. It reads one extra row, to learn whether another page follows.
func paged[Row any](v *visit, name string, rows query.Rows[Row]) list[Row] {
	if v.isUnpaged {
		return list[Row]{Rows: rows.All()}
	}
	return pageFrom(v, name, rows.Slice((v.pageNumber(name)-1)*pageSize, pageSize+1))
}

// pageOf is [paged] for rows that are already in memory.
func pageOf[Row any](v *visit, name string, rows []Row) list[Row] {
	return pageFrom(v, name, rows[min((v.pageNumber(name)-1)*pageSize, int64(len(rows))):])
}

// pageFrom makes a list from rows that begin with the page's first. Any rows beyond the page mean that another page
// follows.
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
