package main

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"
)

// checkOutput finds a path that cannot be written before the work is done, not after.
func checkOutput(path string) error {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return exitError{fmt.Errorf("--out is the folder %s; name a file", path), exitUsage}
	}
	if info, err := os.Stat(filepath.Dir(path)); err != nil || !info.IsDir() {
		return exitError{
			fmt.Errorf("--out is %s, but there is no folder %s; create it", path, filepath.Dir(path)), exitUsage,
		}
	}
	return nil
}

// writeOutput writes to standard output for "-". A file is replaced whole or not at all.
func writeOutput(command *cobra.Command, path string, write func(io.Writer) error) error {
	return writeWithMode(command, path, 0o666, write)
}

// writePrivately is [writeOutput] for a file that, if it is new, only its owner may read.
func writePrivately(command *cobra.Command, path string, write func(io.Writer) error) error {
	return writeWithMode(command, path, 0o600, write)
}

func writeWithMode(command *cobra.Command, path string, mode fs.FileMode, write func(io.Writer) error) error {
	if path == "-" {
		return buffered(command.OutOrStdout(), write)
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	existing, err := os.Stat(path)
	if err == nil && !existing.Mode().IsRegular() {
		return writeFile(path, os.O_WRONLY, 0, write) // a pipe or a device
	}
	if err == nil {
		mode = existing.Mode().Perm()
	}
	unfinished := filepath.Join(filepath.Dir(path), ".matchday-"+rand.Text())
	defer os.Remove(unfinished)
	if err = writeFile(unfinished, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode, write); err == nil {
		err = os.Rename(unfinished, path)
	}
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("writing %s: %w", path, failure.Err)
	} else if err == nil {
		command.PrintErrf("Wrote %s.\n", path)
	}
	return err
}

func writeFile(path string, flags int, mode fs.FileMode, write func(io.Writer) error) error {
	file, err := os.OpenFile(path, flags, mode)
	if err != nil {
		return err
	}
	return errors.Join(buffered(file, write), file.Close())
}

func buffered(out io.Writer, write func(io.Writer) error) error {
	buffer := bufio.NewWriter(out)
	if err := write(buffer); err != nil {
		return err
	}
	return buffer.Flush()
}
