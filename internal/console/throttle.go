package console

import (
	"crypto/sha256"
	"maps"
	"sync"
	"time"
)

// A throttle slows down repeated failures to sign in. It counts them by login, and more leniently by IP address.
type throttle struct {
	mutex   sync.Mutex
	strikes map[strikeKey]strikes
}

// A strikeKey identifies a login or an IP address.
type strikeKey struct {
	hash [sha256.Size]byte // so that a password that was typed as a login is not kept
	free int               // how many failures are allowed before attempts must wait
}

// strikes are the recent failures of one login or IP address.
type strikes struct {
	count int
	last  time.Time
}

const (
	longestWait    = time.Minute
	forgottenAfter = 15 * time.Minute
	mostKeys       = 100_000
	freeByLogin    = 3
	freeByAddress  = 20
	// mostDoublings of a second are beyond longestWait, and keep the shift from overflowing.
	mostDoublings = 10
)

func keysOf(login, address string) (byLogin, byAddress strikeKey) {
	const longestLogin = 63 // Postgres ignores the rest
	return strikeKey{sha256.Sum256([]byte(login[:min(len(login), longestLogin)])), freeByLogin},
		strikeKey{sha256.Sum256([]byte(address)), freeByAddress}
}

// attempt returns how long the caller must still wait before signing in. If there is no wait, it counts the attempt as
// a failure in advance, so that concurrent attempts cannot all get through.
func (t *throttle) attempt(login, address string, now time.Time) (wait time.Duration) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	maps.DeleteFunc(t.strikes, func(_ strikeKey, s strikes) bool { return now.Sub(s.last) > forgottenAfter })
	if t.strikes == nil {
		t.strikes = map[strikeKey]strikes{}
	} else if len(t.strikes) >= mostKeys {
		return longestWait
	}
	byLogin, byAddress := keysOf(login, address)
	for _, key := range []strikeKey{byLogin, byAddress} {
		if s := t.strikes[key]; s.count >= key.free {
			pause := min(time.Second<<min(s.count-key.free, mostDoublings), longestWait)
			wait = max(wait, s.last.Add(pause).Sub(now))
		}
	}
	if wait == 0 {
		t.strikes[byLogin] = strikes{t.strikes[byLogin].count + 1, now}
		t.strikes[byAddress] = strikes{t.strikes[byAddress].count + 1, now}
	}
	return wait
}

// succeeded clears the login's failures. From the address's count it removes only this attempt, because otherwise
// someone with one valid login could keep guessing the passwords of others.
func (t *throttle) succeeded(login, address string) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	byLogin, byAddress := keysOf(login, address)
	delete(t.strikes, byLogin)
	s := t.strikes[byAddress]
	t.strikes[byAddress] = strikes{s.count - 1, s.last}
}
