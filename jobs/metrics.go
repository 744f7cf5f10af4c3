package jobs

import (
	"context"
	"errors"
	"fmt"
	"net/http"

	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"
)

type metrics struct {
	registry     *prometheus.Registry
	phaseSeconds *prometheus.HistogramVec
	attempts     *prometheus.CounterVec
	recovered    prometheus.Counter
	offers       prometheus.Counter
}

func newMetrics(pool *pgxpool.Pool) *metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(),
		collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}), databaseCollector{pool})
	factory := promauto.With(registry)
	return &metrics{
		registry: registry,
		phaseSeconds: factory.NewHistogramVec(prometheus.HistogramOpts{
			Name: "matchday_phase_seconds", Help: "Time that this worker spent in each phase of a run.",
			Buckets: prometheus.ExponentialBuckets(0.001, 4, 12),
		}, []string{"phase"}),
		attempts: factory.NewCounterVec(prometheus.CounterOpts{
			Name: "matchday_attempts_total",
			Help: "This worker's attempts, by outcome: succeed, retry, fail, hand_back or drop.",
		}, []string{"outcome"}),
		recovered: factory.NewCounter(prometheus.CounterOpts{
			Name: "matchday_recovered_runs_total", Help: "Runs that this worker took back from lost workers.",
		}),
		offers: factory.NewCounter(prometheus.CounterOpts{
			Name: "matchday_automatic_offers_total", Help: "Offers that this worker made for schedules.",
		}),
	}
}

// databaseGauges are read from the database at each scrape. They describe the whole installation, so every worker
// reports the same values.
var databaseGauges = []struct {
	desc  *prometheus.Desc
	query string
}{
	{prometheus.NewDesc("matchday_queued_runs", "Runs that are waiting.", nil, nil),
		`SELECT count(*) FROM matchday.runs WHERE finished_at IS NULL AND state = 'queued'`},
	{prometheus.NewDesc("matchday_running_runs", "Runs that a worker has claimed.", nil, nil),
		`SELECT count(*) FROM matchday.runs WHERE finished_at IS NULL AND state = 'running'`},
	{prometheus.NewDesc("matchday_oldest_queued_seconds", "Age of the oldest run that is waiting.", nil, nil),
		`SELECT coalesce(extract(epoch FROM now() - min(submitted_at)), 0)
		FROM matchday.runs WHERE finished_at IS NULL AND state = 'queued'`},
	{prometheus.NewDesc("matchday_failed_runs_last_day", "Runs that failed in the last 24 hours.", nil, nil),
		`SELECT count(*) FROM matchday.runs WHERE state = 'failed' AND finished_at > now() - interval '24 hours'`},
	{prometheus.NewDesc("matchday_overdue_schedules", "Schedules more than 30 seconds past their time.", nil, nil),
		`SELECT count(*) FROM matchday.schedules WHERE overdue`},
	{prometheus.NewDesc("matchday_withheld_schedules", "Schedules whose automatic offers were withheld.", nil, nil),
		`SELECT count(offers_withheld) FROM matchday.schedules`},
	{prometheus.NewDesc("matchday_standing_offers", "Seats held through an offer, accepted or not.", nil, nil),
		`SELECT standing FROM matchday_private.offer_counts`},
	{prometheus.NewDesc("matchday_open_offers", "Offers that are waiting for an answer.", nil, nil),
		`SELECT open FROM matchday_private.offer_counts`},
	{prometheus.NewDesc("matchday_workers", "Workers that are alive.", nil, nil),
		`SELECT count(*) FROM matchday.workers`},
}

type databaseCollector struct{ pool *pgxpool.Pool }

func (databaseCollector) Describe(descs chan<- *prometheus.Desc) {
	for _, gauge := range databaseGauges {
		descs <- gauge.desc
	}
}

func (c databaseCollector) Collect(values chan<- prometheus.Metric) {
	ctx, cancel := context.WithTimeout(context.Background(), quickTimeout)
	defer cancel()
	for _, gauge := range databaseGauges {
		var value float64
		if err := c.pool.QueryRow(ctx, gauge.query).Scan(&value); err != nil {
			values <- prometheus.NewInvalidMetric(gauge.desc, err)
			return
		}
		values <- prometheus.MustNewConstMetric(gauge.desc, prometheus.GaugeValue, value)
	}
}

// serveHTTP serves /metrics, /healthz and /readyz until ctx ends, if the worker has a listener.
func (w *worker) serveHTTP(ctx context.Context) {
	if w.Listener == nil {
		return
	}
	routes := http.NewServeMux()
	routes.Handle("GET /metrics", promhttp.HandlerFor(w.metrics.registry, promhttp.HandlerOpts{
		ErrorHandling:       promhttp.ContinueOnError,
		MaxRequestsInFlight: 2, // so that scrapes cannot take the connections that the heartbeat needs
	}))
	// /healthz ignores the database, because restarting a worker would not repair it. Only /readyz depends on it.
	routes.HandleFunc("GET /healthz", func(response http.ResponseWriter, _ *http.Request) {
		fmt.Fprintln(response, "ok")
	})
	routes.HandleFunc("GET /readyz", func(response http.ResponseWriter, _ *http.Request) {
		if silence := w.leases.sinceLastBeat(); silence > quickTimeout {
			http.Error(response, fmt.Sprintf("no answer from the database for %.0f seconds", silence.Seconds()),
				http.StatusServiceUnavailable)
			return
		}
		fmt.Fprintln(response, "ok")
	})
	server := &http.Server{Handler: routes, ReadHeaderTimeout: quickTimeout}
	context.AfterFunc(ctx, func() { server.Close() })
	if err := server.Serve(w.Listener); !errors.Is(err, http.ErrServerClosed) {
		w.Logger.Error("the health and metrics listener stopped", "error", err)
	}
}
