package main

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// block is a shell script that was found on a page.
type block struct {
	line   int
	script string
	skip   string // the reason not to run it, if any
}

var (
	fence       = regexp.MustCompile("^\\s*```+\\s*(\\w*)")
	skipMarker  = regexp.MustCompile(`^\s*<!-- not run here: (.+) -->$`)
	command     = regexp.MustCompile(`^\s*((bin/)?kindred|make|go|mpirun|docker) `)
	description = regexp.MustCompile(`(\S)  +[^\s#].*`) // follows a command in a synopsis
	inline      = regexp.MustCompile("`(?:bin/)?(kindred [a-z][^`]*)`")
)

// parse returns the scripts to run, and the kindred commands that the page only mentions.
func parse(page string) (blocks, mentions []block, err error) {
	lines := strings.Split(page, "\n")
	for at := 0; at < len(lines); at++ {
		opening := fence.FindStringSubmatch(lines[at])
		if opening == nil {
			for _, span := range inline.FindAllStringSubmatch(lines[at], -1) {
				mentions = append(mentions, mention(at+1, span[1]))
			}
			continue
		}
		length := slices.IndexFunc(lines[at+1:], fence.MatchString)
		if length < 1 {
			return nil, nil, fmt.Errorf("the block at line %d is empty or has no end", at+1)
		}
		language, body := opening[1], lines[at+1:][:length]
		b := block{line: at + 1, script: strings.Join(body, "\n")}
		if marker := skipMarker.FindStringSubmatch(lines[max(at-1, 0)]); marker != nil {
			b.skip = marker[1]
		}
		unmarked := language == "" && command.MatchString(body[0])
		switch {
		case unmarked && description.MatchString(body[0]):
			for i, line := range body {
				mentions = append(mentions, mention(at+2+i, description.ReplaceAllString(line, "$1")))
			}
		case unmarked || slices.Contains([]string{"sh", "bash", "shell"}, language):
			blocks = append(blocks, b)
		}
		at += length + 1
	}
	return blocks, mentions, nil
}

// mention returns the script that checks a command's subcommand and flags, without running it.
func mention(line int, text string) block {
	words := strings.Fields(strings.NewReplacer("[", "", "]", "", "'", "").Replace(text))
	return block{line: line, script: "mentioned '" + strings.Join(words, "' '") + "'"}
}
