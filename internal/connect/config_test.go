package connect_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/connect"
)

func TestLibpqsClientSettingsNeverReachTheServer(t *testing.T) {
	config, err := connect.Config("postgres://localhost/d?keepalives=1&keepalives_idle=30&keepalives_interval=5&" +
		"keepalives_count=3&gssencmode=disable&sslcompression=0&fallback_application_name=app&search_path=ours")
	require.NoError(t, err)
	require.Equal(t, map[string]string{"application_name": "app", "client_encoding": "UTF8", "search_path": "ours"},
		config.ConnConfig.RuntimeParams)
}

func TestAnUnsupportedOrMalformedSettingIsRefused(t *testing.T) {
	for setting, want := range map[string]string{
		"gssencmode=require": "cannot honour", "sslcrl=root.crl": "cannot honour",
		"keepalives_idle=soon": "a whole number",
	} {
		_, err := connect.Config("host=localhost " + setting)
		require.ErrorContains(t, err, want)
	}
}

func TestAnUnsupportedSettingInTheEnvironmentIsRefused(t *testing.T) {
	t.Setenv("PGGSSENCMODE", "require")
	t.Setenv("PGREQUIREPEER", "postgres")
	_, err := connect.Config("host=/run/postgresql")
	require.ErrorContains(t, err, "PGGSSENCMODE=require is a setting that Matchday cannot honour")
	require.ErrorContains(t, err, "PGREQUIREPEER=postgres")
	_, err = connect.Config("host=localhost gssencmode=disable")
	require.NoError(t, err, "the URL overrides the environment, and requirepeer applies only to sockets")
}
