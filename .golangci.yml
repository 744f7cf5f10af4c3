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
      tab-width: 4 # and 120 columns, as for SQL
    usetesting:
      context-background: false # clean-ups run after the test's context has ended
      os-mkdir-temp: false # the embedded server's user cannot enter t.TempDir
    depguard:
      # Imports point one way: cmd, jobs, store, algo.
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
          files: ["**/algo/internal/{assign,cutoffs,history,seatheap}/**", "!$test"]
          allow: [$gostd, example.com/matchday/algo/internal/market]
        steps:
          files: ["**/algo/internal/{twostage,lottery,waitlist,flatten,bound,improve}/**", "!$test"]
          allow:
            - $gostd
            - example.com/matchday/algo/internal/assign
            - example.com/matchday/algo/internal/cutoffs
            - example.com/matchday/algo/internal/history
            - example.com/matchday/algo/internal/market
            - example.com/matchday/algo/internal/seatheap
            - example.com/matchday/internal/parallel
        search:
          files: ["**/algo/internal/search/**", "!$test"]
          allow:
            - $gostd
            - example.com/matchday/algo/internal/assign
            - example.com/matchday/algo/internal/bound # for its kernel, and the cutoffs that it suggests
            - example.com/matchday/algo/internal/cutoffs
            - example.com/matchday/algo/internal/lottery # to make a result stable
            - example.com/matchday/algo/internal/market
            - example.com/matchday/algo/internal/waitlist # likewise
            - example.com/matchday/internal/parallel
        check:
          files: ["**/algo/check/**", "!$test"]
          deny:
            - { pkg: example.com/matchday/algo/internal, desc: the checker shares no logic with the solvers }
        store:
          files: ["**/store/**", "!$test"]
          deny:
            - { pkg: example.com/matchday/jobs, desc: jobs imports store }
            - { pkg: example.com/matchday/cmd, desc: nothing imports cmd }
        jobs:
          files: ["**/jobs/**"]
          deny:
            - { pkg: example.com/matchday/cmd, desc: nothing imports cmd }

formatters:
  enable: [gofmt]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
