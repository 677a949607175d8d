package datafile

var NumberRepeats = numberRepeats
