package main

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"regexp"
	"time"
)

//go:embed standins.sh
var standins string

// patience is far more than a block needs, even with an empty build cache.
const patience = 5 * time.Minute

var (
	// A failure to the left of && does not stop a shell by itself.
	chain = regexp.MustCompile(`(?m)^.* && .*[^\\\n]$`)
	note  = regexp.MustCompile(`(?m)^stand-in: .*`)
)

// shell is the place where scripts run.
type shell struct {
	dir string
	env []string
	log io.Writer
}

// checkPage runs all the page's commands, and returns an error for each block that fails.
func (s shell) checkPage(ctx context.Context, name, text string) error {
	blocks, mentions, err := parse(text)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	var failures []error
	check := func(b block) {
		if err := s.run(ctx, b.script); err != nil {
			failures = append(failures, fmt.Errorf("%s:%d: %w", name, b.line, err))
		}
	}
	for _, b := range blocks {
		if b.skip != "" {
			s.logf("%s:%d: SKIPPED: %s", name, b.line, b.skip)
			continue
		}
		s.logf("%s:%d: running", name, b.line)
		check(b)
	}
	for _, b := range mentions {
		check(b)
	}
	s.logf("%s: %d blocks, %d mentions, %d failed", name, len(blocks), len(mentions), len(failures))
	return errors.Join(failures...)
}

// run runs the script up to its first failure.
func (s shell) run(ctx context.Context, script string) error {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	cmd := exec.CommandContext(ctx, "bash", "-c", standins+chain.ReplaceAllString(script, "$0\n(exit $$?)"))
	cmd.Dir, cmd.Env, cmd.WaitDelay = s.dir, s.env, time.Second
	output, err := cmd.CombinedOutput()
	if err != nil {
		return fmt.Errorf("%w from\n%s\nwhich printed\n%s", err, script, output)
	}
	for _, line := range note.FindAll(output, -1) {
		s.logf("  %s", line)
	}
	return nil
}

func (s shell) logf(format string, args ...any) {
	_, _ = fmt.Fprintf(s.log, format+"\n", args...)
}
