package parallel

import "runtime"

// escape is how a goroutine of the pool ended early: by a panic's value, or nil for runtime.Goexit.
type escape struct {
	value any
	stack []byte
}

// resume ends the calling goroutine in the same way. A value that the program chose reaches recover unchanged, and a crash
// prints the stack before it. A runtime.Error is a bug, and has the stack in its message, for whoever recovers and reports it.
func (e *escape) resume() {
	where := "in a worker, " + string(e.stack)
	switch value := e.value.(type) {
	case nil:
		runtime.Goexit()
	case runtime.Error:
		panic(bug{value, where})
	default:
		defer func() { panic(value) }()
		panic(where)
	}
}

// bug is a runtime.Error that says where it arose.
type bug struct {
	cause runtime.Error
	where string
}

func (b bug) Error() string { return b.cause.Error() + "\n\n" + b.where }
func (b bug) Unwrap() error { return b.cause }
func (bug) RuntimeError()   {}
