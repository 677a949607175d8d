//go:build unix

package main

import (
	"os"
	"os/signal"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAHangUpInterruptsUnlessItIsIgnored(t *testing.T) {
	defer signal.Reset(syscall.SIGHUP, syscall.SIGTERM, os.Interrupt)
	signal.Notify(make(chan os.Signal, 1), syscall.SIGHUP) // in case the tests run under nohup
	signals := notifyOfEnds()
	require.NoError(t, syscall.Kill(os.Getpid(), syscall.SIGHUP))
	assert.Equal(t, syscall.SIGHUP, <-signals)

	signal.Ignore(syscall.SIGHUP)
	signals = notifyOfEnds()
	require.NoError(t, syscall.Kill(os.Getpid(), syscall.SIGHUP))
	require.NoError(t, syscall.Kill(os.Getpid(), syscall.SIGTERM))
	assert.Equal(t, syscall.SIGTERM, <-signals)
}
