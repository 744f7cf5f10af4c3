package console

import (
	"crypto/sha256"
	"maps"
	"sync"
	"time"
)

// A throttle slows repeated failures to sign in: by login, and more leniently by the address that they come from.
type throttle struct {
	mutex   sync.Mutex
	strikes map[strikeKey]strikes
}

// A strikeKey is a hash, so that a password typed as a login is not kept, and free the failures that cost no wait.
type strikeKey struct {
	hash [sha256.Size]byte
	free int
}

type strikes struct {
	count int
	last  time.Time
}

const (
	longestWait    = time.Minute
	forgottenAfter = 15 * time.Minute
	mostKeys       = 100_000
)

func keysOf(login, address string) (byLogin, byAddress strikeKey) {
	const longestLogin = 63 // Postgres ignores the rest
	return strikeKey{sha256.Sum256([]byte(login[:min(len(login), longestLogin)])), 3},
		strikeKey{sha256.Sum256([]byte(address)), 20}
}

// attempt returns how long there is still to wait. If that is nothing, it counts a failure in advance,
// so that attempts made side by side cannot all get through.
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
			wait = max(wait, s.last.Add(min(time.Second<<min(s.count-key.free, 10), longestWait)).Sub(now))
		}
	}
	if wait == 0 {
		t.strikes[byLogin] = strikes{t.strikes[byLogin].count + 1, now}
		t.strikes[byAddress] = strikes{t.strikes[byAddress].count + 1, now}
	}
	return wait
}

// succeeded clears the login.
// The address gets back only this attempt, or one good login would cover for guessing at others.
func (t *throttle) succeeded(login, address string) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	byLogin, byAddress := keysOf(login, address)
	delete(t.strikes, byLogin)
	s := t.strikes[byAddress]
	t.strikes[byAddress] = strikes{s.count - 1, s.last}
}
