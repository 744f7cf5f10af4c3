// Package connect opens databases from the same URLs, key=value strings and environment variables as psql. It also
// detects transaction poolers, and relays connections for psql and pg_dump.
package connect

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
)

// Config parses a URL or a key=value string as libpq would. It returns an error for a security setting that pgx cannot
// honour, rather than connect without it.
func Config(url string) (*pgxpool.Config, error) {
	config, err := pgxpool.ParseConfig(url)
	if err != nil {
		return nil, err
	}
	conn := &config.ConnConfig.Config
	conn.ConnectTimeout = cmp.Or(conn.ConnectTimeout, 15*time.Second)
	conn.RuntimeParams["client_encoding"] = "UTF8"
	return config, applyClientSettings(conn)
}

// applyClientSettings handles the client-side settings of libpq that pgx does not know. pgx would send them to the
// server, which would refuse the connection. Each one is removed, and then applied, ignored or refused.
func applyClientSettings(conn *pgconn.Config) error {
	var refusals []error
	take := func(name string) string {
		defer delete(conn.RuntimeParams, name)
		return conn.RuntimeParams[name]
	}
	number := func(name string) int {
		text := take(name)
		value, err := strconv.Atoi(cmp.Or(text, "0"))
		if err != nil {
			refusals = append(refusals, fmt.Errorf("%s is %q; give a whole number", name, text))
		}
		return value
	}

	dialer := &net.Dialer{Timeout: conn.ConnectTimeout, KeepAliveConfig: net.KeepAliveConfig{
		Enable:   take("keepalives") != "0",
		Idle:     time.Duration(number("keepalives_idle")) * time.Second,
		Interval: time.Duration(number("keepalives_interval")) * time.Second,
		Count:    number("keepalives_count"),
	}}
	if !dialer.KeepAliveConfig.Enable {
		dialer.KeepAlive = -1
	}
	conn.DialFunc = dialer.DialContext
	if name := take("fallback_application_name"); name != "" {
		conn.RuntimeParams["application_name"] = cmp.Or(conn.RuntimeParams["application_name"], name)
	}
	// These settings can be ignored, because a connection is just as secure without them.
	for _, name := range []string{
		"gsslib", "gssdelegation", "sslcompression", "load_balance_hosts", "tcp_user_timeout",
	} {
		take(name)
	}
	for _, s := range safeguards {
		value, source := take(s.name), s.name
		if value == "" {
			value, source = os.Getenv(s.variable), s.variable
		}
		// libpq applies requirepeer only to Unix sockets.
		if value != "" && !slices.Contains(s.harmless, value) && (s.name != "requirepeer" || usesSocket(conn)) {
			refusals = append(refusals,
				fmt.Errorf("%s=%s is a setting that Matchday cannot honour; leave it out", source, value))
		}
	}
	return errors.Join(refusals...)
}

// safeguards are the settings of libpq that pgx lacks and that would be unsafe to ignore. Config refuses any value but
// the harmless ones, whether it is in the URL or in the environment variable.
var safeguards = []struct {
	name, variable string
	harmless       []string
}{
	{"gssencmode", "PGGSSENCMODE", []string{"disable", "prefer"}},
	{"ssl_min_protocol_version", "PGSSLMINPROTOCOLVERSION", []string{"TLSv1", "TLSv1.1", "TLSv1.2"}},
	{"ssl_max_protocol_version", "PGSSLMAXPROTOCOLVERSION", []string{"TLSv1.3"}},
	{"hostaddr", "PGHOSTADDR", nil},
	{"requirepeer", "PGREQUIREPEER", nil},
	{"requiressl", "PGREQUIRESSL", []string{"0"}},
	{"sslcrl", "PGSSLCRL", nil},
	{"sslcrldir", "PGSSLCRLDIR", nil},
}

// IgnoreSafeguards unsets the environment variables that [Config] could refuse, such as PGGSSENCMODE. Call it in a
// process that connects only to the embedded server, because those variables are meant for the user's own server.
func IgnoreSafeguards() {
	for _, s := range safeguards {
		_ = os.Unsetenv(s.variable) // it fails only for a malformed name
	}
}

func usesSocket(conn *pgconn.Config) bool {
	isSocket := func(other *pgconn.FallbackConfig) bool { return filepath.IsAbs(other.Host) }
	return filepath.IsAbs(conn.Host) || slices.ContainsFunc(conn.Fallbacks, isSocket)
}
