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
    usetesting:
      context-background: false # clean-ups run after the test's context has ended
      os-mkdir-temp: false # the embedded server's user cannot enter t.TempDir
    depguard:
      # Imports point one way: cmd, jobs, store, algo.
      rules:
        algo:
          files: ["**/algo/**", "!$test"]
          allow: [$gostd, example.com/matchday/algo, golang.org/x/sync]
          deny:
            - { pkg: os, desc: algo does no I/O }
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
