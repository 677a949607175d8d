//go:build cgo && unix

package main

import "github.com/kindred/kindred/internal/sys/setting"

func init() { setting.Use(setting.Flags) }
