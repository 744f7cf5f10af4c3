package main

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
)

// takes checks the number of arguments, with a message that names them. The last is optional if in brackets.
func takes(names ...string) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		omitted := len(args) == len(names)-1 && strings.HasPrefix(names[len(args)], "[")
		if len(args) != len(names) && !omitted {
			return fmt.Errorf("%s takes %s, but got %d arguments", command.Name(), strings.Join(names, " and "),
				len(args))
		}
		return nil
	}
}

func parseRunID(text string) (int64, error) {
	runID, err := strconv.ParseInt(text, 10, 64)
	if err != nil {
		return 0, exitError{fmt.Errorf("RUN_ID is %q; give the number that solve or submit returned", text), exitUsage}
	}
	return runID, nil
}

func completeWith(command *cobra.Command, flag string, values ...string) {
	cobra.CheckErr(
		command.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)))
}
