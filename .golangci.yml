version: "2"

run:
  build-tags: [soak]

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - errorlint
    - intrange
    - lll
    - misspell
    - nilerr
    - revive
    - unconvert
    - unparam
    - usetesting
    - wastedassign
  exclusions:
    presets: [std-error-handling]
  settings:
    lll:
      tab-width: 4 # the limit is the default of 120 columns, as for SQL
    usetesting:
      context-background: false # clean-ups run after the test's context has ended
      os-mkdir-temp: false # the embedded server's user cannot enter t.TempDir
    depguard:
      # Imports point one way: cmd, jobs, store, algo. cmd needs no rule, because Go cannot import a main package.
      rules:
        algo:
          files: ["**/algo/**", "!**/bruteforce/**", "!$test"]
          allow: [$gostd, example.com/matchday/algo, example.com/matchday/internal/parallel]
          deny:
            - { pkg: os, desc: algo does no I/O }
        # Within algo, Solve imports the steps, and the steps import what they share.
        market:
          files: ["**/algo/internal/market/**", "!$test"]
          deny:
            - { pkg: example.com/matchday, desc: the round depends on nothing }
        shared:
          files: ["**/algo/internal/{assign,cutoffs,flow,history,queue,random,seatheap}/**", "!$test"]
          allow: [$gostd, example.com/matchday/algo/internal/market, example.com/matchday/algo/internal/queue]
        steps:
          files: ["**/algo/internal/{twostage,lottery,waitlist,flatten,policy,intake,movers,bound,improve,thresholds}/**", "!$test"]
          allow:
            - $gostd
            - example.com/matchday/algo/internal/assign
            - example.com/matchday/algo/internal/cutoffs
            - example.com/matchday/algo/internal/flow
            - example.com/matchday/algo/internal/history
            - example.com/matchday/algo/internal/market
            - example.com/matchday/algo/internal/queue
            - example.com/matchday/algo/internal/random
            - example.com/matchday/algo/internal/seatheap
            - example.com/matchday/internal/parallel
        search:
          files: ["**/algo/internal/search/**", "!$test"]
          allow:
            - $gostd
            - example.com/matchday/algo/internal/assign
            - example.com/matchday/algo/internal/bound # the search uses the bound's kernel and suggested cutoffs
            - example.com/matchday/algo/internal/cutoffs
            - example.com/matchday/algo/internal/lottery # to make a result stable
            - example.com/matchday/algo/internal/market
            - example.com/matchday/algo/internal/random
            - example.com/matchday/algo/internal/waitlist # to make a result stable
            - example.com/matchday/internal/parallel
        check:
          files: ["**/algo/check/**", "!$test"]
          deny:
            - { pkg: example.com/matchday/algo/internal, desc: the checker shares no logic with the solvers }
        store:
          files: ["**/store/**", "!$test"]
          allow: [$gostd, github.com, example.com/matchday/algo, example.com/matchday/store,
                  example.com/matchday/migrations, example.com/matchday/internal/parallel,
                  example.com/matchday/internal/pgbin]
        migrations:
          files: ["**/migrations/**", "!$test"]
          allow: [$gostd, github.com, example.com/matchday/internal/connect]
        jobs:
          files: ["**/jobs/**", "!$test"]
          allow: [$gostd, github.com, example.com/matchday/algo, example.com/matchday/store,
                  example.com/matchday/migrations, example.com/matchday/internal/connect,
                  example.com/matchday/internal/parallel]
        # Any layer may import these packages, so they import nothing else of Matchday.
        base:
          files: ["**/internal/{backup,connect,parallel,pgbin}/**", "!$test"]
          deny:
            - { pkg: example.com/matchday, desc: these packages are the bottom layer }
        # The office's tools know the database only by its SQL interface.
        tools:
          files: ["**/internal/{console,export,importer,pages,report,units}/**", "!$test"]
          deny:
            - { pkg: example.com/matchday/algo, desc: go through SQL }
            - { pkg: example.com/matchday/store, desc: go through SQL }
            - { pkg: example.com/matchday/jobs, desc: go through SQL }
        below-the-console:
          files: ["**/internal/{export,importer,pages,report,units}/**", "**/console/query/**", "!$test"]
          deny:
            - { pkg: example.com/matchday/internal/console, desc: only the command imports the console }
        handlers:
          files: ["**/internal/console/*.go", "!**/sessions.go", "!$test"] # sessions.go opens connection pools
          deny:
            - { pkg: github.com/jackc/pgx/v5$, desc: SQL belongs in console/query }
        product:
          files: ["!$test", "!**/internal/testkit/**", "!**/bruteforce/**", "!**/store/testdb/**"]
          deny:
            - { pkg: example.com/matchday/internal/testkit, desc: only tests import the test kit }
            - { pkg: example.com/matchday/store/testdb, desc: only tests import the test database }

formatters:
  enable: [gofmt]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
