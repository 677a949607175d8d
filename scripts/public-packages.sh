#!/usr/bin/env bash
# Prints the packages that other modules can import from the module in the current folder.
set -euo pipefail

go list -f '{{if and .GoFiles (ne .Name "main")}}{{.ImportPath}}{{end}}' ./... | grep -Ev '/internal(/|$)'
