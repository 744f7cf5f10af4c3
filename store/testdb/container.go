package testdb

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"net/netip"
	"os"
	"strings"
	"testing"

	"github.com/moby/moby/api/types/container"
	"github.com/moby/moby/api/types/network"
	"github.com/stretchr/testify/require"
	"github.com/testcontainers/testcontainers-go"
	"github.com/testcontainers/testcontainers-go/modules/postgres"
	"github.com/testcontainers/testcontainers-go/wait"

	"example.com/matchday/store/embedded"
)

const hostOverride, loopback = "TESTCONTAINERS_HOST_OVERRIDE", "127.0.0.1"

func image() string { return cmp.Or(os.Getenv("MATCHDAY_TEST_IMAGE"), "postgres:15") }

// Image returns the name of the Postgres image, for a test that needs containers. If containers are unavailable, it
// skips or fails the test as [Need] does.
func Image(t testing.TB) string {
	t.Helper()
	Need(t, checkContainers(t.Context()))
	return image()
}

// Container starts a Postgres container for one test, which may stop and restart it or attach it to a network.
func Container(t testing.TB, options ...testcontainers.ContainerCustomizer) *postgres.PostgresContainer {
	t.Helper()
	Image(t)
	server, err := runPostgres(t.Context(), options...)
	testcontainers.CleanupContainer(t, server, testcontainers.StopTimeout(0))
	require.NoError(t, err)
	return server
}

// checkContainers returns nil if the tests should use containers, and otherwise the reason why they should not.
func checkContainers(ctx context.Context) (err error) {
	// testcontainers panics if it finds no Docker socket.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("no Docker engine: %v", cause)
		}
	}()
	provider, err := testcontainers.NewDockerProvider()
	if err != nil {
		return err
	}
	defer provider.Close()
	if err := provider.Health(ctx); err != nil {
		return err
	}
	if _, err := provider.Client().ImageInspect(ctx, image()); err != nil && (strict() || embedded.Installed(ctx)) {
		return fmt.Errorf("the image %s is missing: %w", image(), err)
	}
	// When the tests themselves run in a container, testcontainers assumes that published ports are at the default
	// gateway. For an engine on a local socket that is the wrong machine, so name the loopback address.
	if os.Getenv(hostOverride) == "" && strings.HasPrefix(provider.Client().DaemonHost(), "unix:") {
		return os.Setenv(hostOverride, loopback)
	}
	return nil
}

func runPostgres(
	ctx context.Context, options ...testcontainers.ContainerCustomizer,
) (*postgres.PostgresContainer, error) {
	const port = "5432/tcp"
	if os.Getenv(hostOverride) == loopback {
		options = append(options, testcontainers.WithHostConfigModifier(func(config *container.HostConfig) {
			config.PortBindings = network.PortMap{
				network.MustParsePort(port): {{HostIP: netip.MustParseAddr(loopback)}},
			}
		}))
	}
	// cluster_name is set to the container's name, so that a test with only the URL can run pg_dump in the container.
	name := "matchday-test-" + strings.ToLower(rand.Text()[:12])
	return postgres.Run(ctx, image(), append(options, testcontainers.WithName(name),
		testcontainers.WithCmdArgs("-c", "max_connections=300", "-c", "cluster_name="+name),
		testcontainers.WithWaitStrategy(wait.ForExec([]string{"pg_isready", "--host", loopback}),
			wait.ForListeningPort(port).SkipInternalCheck()))...)
}

func startContainer(ctx context.Context) (url string, stop func(), err error) {
	server, err := runPostgres(ctx)
	stop = func() {
		if err := testcontainers.TerminateContainer(server, testcontainers.StopTimeout(0)); err != nil {
			fmt.Fprintln(os.Stderr, "stopping the test container:", err)
		}
	}
	if err == nil {
		url, err = server.ConnectionString(ctx, "sslmode=disable")
	}
	return url, stop, err
}
