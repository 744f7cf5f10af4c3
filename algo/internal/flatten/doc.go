// Package flatten turns a round with held or reserved seats into a plain round, which has neither. The methods match
// the plain round, so none of them needs to know about holds or reserves. Shared caps, which limit how many applicants
// several programs may take together, stay as they are.
//
// # Reserves
//
// A reserve is some of a program's seats, set aside for a category of applicants. An applicant in that category is a
// member of the reserve. The seats in no reserve are the program's open seats. A program fills its seats in four steps,
// and follows its own ranking within each:
//
//  1. Each minimum, which is a reserve that is not marked OnTop, takes its best members.
//  2. The open seats take the best remaining applicants.
//  3. Each reserve that is marked OnTop takes its best remaining members.
//  4. Reserved seats that are still empty take the best remaining applicants, unless they are marked Exclusive.
//
// A part is one reserve, or the open seats, of one program. A program without reserves has a single part. An
// [Expansion] is a round divided into its parts.
//
// # Holds
//
// A holder is an applicant who has been promised a seat in one part: the held part. The holder must end in that seat,
// at a strictly better choice, or in a part of the same program that takes them at an earlier step. A move of the last
// kind is a slide.
//
// # The plain round
//
// Each part becomes a program of the plain round.
//
//   - A part ranks its holders first, in lottery order, then its members, and then everyone else. Open seats treat
//     every applicant as a member.
//   - In an applicant's list, each program is replaced by its parts, in the order in which the four steps would
//     consider that applicant.
//   - A holder's list is cut to the strictly better choices, the earlier parts of the held program, and the held part.
//
// # Example
//
// Program X has two seats, and one of them is a minimum whose only member is c. Program Y has one seat, which b holds.
// Each list is best first:
//
//	a: X Y
//	b: Y X
//	c: Y X
//	d: X
//	X[2]: a b d c
//	Y: c a b
//
// The plain round has three programs of one seat each:
//
//	a: X/open X/reserve Y
//	b: Y
//	c: Y X/reserve X/open
//	d: X/open X/reserve
//	X/open: a d c
//	Y: b c a
//	X/reserve: c a d
//
// The member c lists the reserve before the open seat, because step 1 comes before step 2. The others list it
// afterwards, because they can get it only in step 4. The list of the holder b ends at Y, and Y ranks b first. The only
// stable matching is:
//
//	a: X/open
//	b: Y
//	c: X/reserve
//	d: unplaced
//
// So b stays at Y although Y prefers c, and c gets the reserved seat although X prefers d.
//
// # Special cases
//
// A reserve is spoken for if it is the very first entry on the lists of enough members to fill it. It can have no seat
// left for step 4, so non-members do not list it.
//
// Holders can outnumber a part's seats, for example after the seats are cut. A surplus holder then becomes a borrower,
// who takes up a seat in another part of the same program. A program is crowded if it has reserves and one of its parts
// has more holders than seats. If holders outnumber all the seats of a program or of a shared cap, each of them also
// lists an overflow seat: an extra program of one seat that nobody else lists. See holders.go.
//
// A mover is a holder who prefers another program under the shared cap of the held program. A mover needs no free seat
// of the cap, which ranks cannot express, so package movers completes their moves after the method has run.
//
// # What carries over
//
// Apart from the moves of movers, every stable matching of the plain round obeys the rules above. The expansion is
// exact if the converse is true too, so that every matching that obeys the rules is stable in the plain round. Bounds
// and guarantees that are proved for the plain round then apply to the original. Three things make it inexact:
//
//   - An applicant ties a program of several parts with another program. A list of parts must break that tie.
//   - A program is crowded. The rules do not say whose seat a borrower takes up, but the plain round must.
//   - There is a mover.
//
// An inexact expansion can be written as a plain round in more than one way, and a [Layout] chooses one. Its bound is
// proved on the [Relaxed] layout.
package flatten
