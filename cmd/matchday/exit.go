package main

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"unicode"

	"github.com/jackc/pgerrcode"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/spf13/cobra"

	"example.com/matchday/internal/importer"
	"example.com/matchday/internal/importer/load"
	"example.com/matchday/internal/report"
	"example.com/matchday/migrations"
)

const (
	exitFailed      = 1
	exitUsage       = 2
	exitRefused     = 3
	exitDatabase    = 4
	exitInterrupted = 130
)

// An exitError is an error with the exit code that it calls for.
type exitError struct {
	error
	code int
}

func (e exitError) Unwrap() error { return e.error }

// action adapts a command's work for cobra.
// It gives every error an exit code, so an error without one is a usage error from cobra.
func action(work func(command *cobra.Command, args []string) error) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, args []string) error {
		err := work(command, args)
		if _, coded := errors.AsType[exitError](err); err == nil || coded {
			return err
		}
		return exitError{err, exitCode(err)}
	}
}

func exitCode(err error) int {
	_, unreachable := errors.AsType[*pgconn.ConnectError](err)
	refusal, refused := errors.AsType[*pgconn.PgError](err)
	_, badFiles := errors.AsType[load.Refusal](err)
	_, unread := errors.AsType[*importer.Refusal](err)
	switch {
	case badFiles, unread, errors.Is(err, report.ErrNoGroups):
		return exitRefused
	case unreachable, errors.Is(err, migrations.ErrTooOld), errors.Is(err, migrations.ErrTooNew):
		return exitDatabase
	case refused && blamesTheInput(refusal.Code):
		return exitRefused
	default:
		return exitFailed
	}
}

// explainFailure prints what went wrong, if anything did, and returns the exit code.
func explainFailure(ctx context.Context, command *cobra.Command, err error) int {
	if err == nil {
		return 0
	}
	if ctx.Err() != nil {
		command.PrintErrln("matchday: interrupted")
		return exitInterrupted
	}
	message := err.Error()
	if refusal, refused := errors.AsType[*pgconn.PgError](err); refused {
		message = strings.Replace(message, refusal.Error(), strings.TrimSpace(refusal.Message+" "+refusal.Detail), 1)
	}
	command.PrintErrln("matchday:", printable(message+missingRole(command, err)))
	doubt, isDoubt := errors.AsType[*importer.Refusal](err)
	if isDoubt && doubt.Plan() != "" && !command.Flags().Changed("dry-run") {
		command.PrintErr("\n" + doubt.Plan())
	}
	code := exitUsage
	if failure, coded := errors.AsType[exitError](err); coded {
		code = failure.code
	}
	if code == exitUsage {
		command.PrintErrf("See '%s --help'.\n", command.CommandPath())
	}
	return code
}

// missingRole names the role that a login lacks if err is "permission denied", and otherwise returns "".
func missingRole(command *cobra.Command, err error) string {
	refusal, refused := errors.AsType[*pgconn.PgError](err)
	if !refused || refusal.Code != pgerrcode.InsufficientPrivilege || strings.Contains(refusal.Message, "migrate") {
		return ""
	}
	role := map[string]string{
		"solve": "matchday_officer", "import": "matchday_officer", "worker": "matchday_worker",
		"export": "matchday_auditor", "report": "matchday_auditor", "replay": "matchday_auditor",
	}[command.Name()]
	if role == "" {
		return "; run this as the database's owner"
	}
	return fmt.Sprintf("; this needs the role %s, which the database's owner can give: GRANT %[1]s TO your_login. "+
		"After an upgrade or a restore, the owner must first run matchday migrate", role)
}

// printable replaces control characters, so that users' text cannot send commands to the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

func blamesTheInput(code string) bool {
	return pgerrcode.IsDataException(code) || pgerrcode.IsIntegrityConstraintViolation(code) ||
		pgerrcode.IsProgramLimitExceeded(code) || code == pgerrcode.NoDataFound ||
		code == pgerrcode.ObjectNotInPrerequisiteState
}
