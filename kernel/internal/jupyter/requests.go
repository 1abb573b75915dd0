package jupyter

import (
	"context"
	"encoding/json"
	"errors"
	"strings"
	"time"
	"unicode/utf8"

	"ppnb/pplib/guard"
)

// Cell is code to run.
type Cell struct {
	Code  string
	Count int
	ID    string // stays the same when the cell is edited; may be empty

	AllowStdin bool
}

// Completion is the replacements for code[Start:End].
type Completion struct {
	Matches    []string
	Start, End int
}

// Failure is an error that another kernel has already worded for the front end.
type Failure struct {
	Name      string   `json:"ename"`
	Value     string   `json:"evalue"`
	Traceback []string `json:"traceback"`
}

func (f *Failure) Error() string { return f.Value }

// request has the fields of every request that is answered.
type request struct {
	Code            string `json:"code"`
	Cursor          int    `json:"cursor_pos"`
	Silent          bool   `json:"silent"`
	StoreHistory    bool   `json:"store_history"`
	StopOnError     bool   `json:"stop_on_error"`
	AllowStdin      bool   `json:"allow_stdin"`
	UserExpressions Object `json:"user_expressions"`
	Restart         bool   `json:"restart"`
	Comm            string `json:"comm_id"`
}

// ByteOffset converts a position in code from code points, in which messages count.
func ByteOffset(code string, codePoints int) int {
	for i := range code {
		if codePoints <= 0 {
			return i
		}
		codePoints--
	}
	return len(code)
}

func (r *request) byteCursor() int { return ByteOffset(r.Code, r.Cursor) }

func (s *server) handle(ctx context.Context, socket *socket, m *Message) {
	if socket == s.shell {
		var cancel func()
		ctx, cancel = s.interruptible(ctx)
		defer cancel()
	}
	if m.Kind == "shutdown_request" {
		defer s.stop()
	}
	s.publish(m.header, "status", Object{"execution_state": "busy"})
	defer s.publish(m.header, "status", Object{"execution_state": "idle"})

	var reply Object
	err := guard.Shield(func() error {
		r := &request{StoreHistory: true, StopOnError: true}
		if err := json.Unmarshal(m.Content, r); err != nil {
			return err
		}
		reply = s.answerAnywhere(m, r)
		if reply == nil && socket == s.shell {
			reply = s.answerOnShell(ctx, m, r)
		}
		return nil
	})
	if err != nil {
		reply = errorContent(ctx, err)
		reply["status"] = "error"
		if socket == s.shell {
			reply["execution_count"] = s.count
		}
	}

	if strings.HasSuffix(m.Kind, "_request") && reply != nil {
		if reply["status"] == nil {
			reply["status"] = "ok"
		}
		s.say(socket, m.identities, replyKind(m.Kind), m.header, reply)
	}
}

func (s *server) answerAnywhere(m *Message, r *request) Object {
	switch m.Kind {
	case "kernel_info_request":
		info := s.kernel.Info()
		info["protocol_version"], info["debugger"] = protocolVersion, false
		return info
	case "interrupt_request":
		s.interrupt()
		return Object{}
	case "shutdown_request":
		s.publish(m.header, "shutdown_reply", Object{"status": "ok", "restart": r.Restart})
		return Object{"restart": r.Restart}
	}
	return nil
}

func (s *server) answerOnShell(ctx context.Context, m *Message, r *request) Object {
	switch m.Kind {
	case "execute_request":
		return s.execute(ctx, m, r)
	case "complete_request":
		c := s.kernel.Complete(ctx, r.Code, r.byteCursor())
		return Object{
			"matches": append([]string{}, c.Matches...), "metadata": Object{},
			"cursor_start": utf8.RuneCountInString(r.Code[:c.Start]),
			"cursor_end":   utf8.RuneCountInString(r.Code[:c.End]),
		}
	case "inspect_request":
		data := orEmpty(s.kernel.Inspect(ctx, r.Code, r.byteCursor()))
		return Object{"found": len(data) > 0, "data": data, "metadata": Object{}}
	case "is_complete_request":
		reply := Object{"status": s.kernel.IsComplete(r.Code)}
		if reply["status"] == "incomplete" {
			reply["indent"] = ""
		}
		return reply
	case "history_request":
		return Object{"history": []any{}}
	case "comm_info_request":
		return Object{"comms": Object{}}
	case "comm_open": // there are no comm targets
		s.publish(m.header, "comm_close", Object{"comm_id": r.Comm, "data": Object{}})
	}
	return nil
}

func (s *server) execute(ctx context.Context, m *Message, r *request) Object {
	if m.received.Before(s.abortUntil) {
		return Object{"status": "aborted", "execution_count": s.count}
	}
	if r.StoreHistory && !r.Silent {
		s.count++
	}

	publish := func(kind string, content Object) {
		if !r.Silent {
			s.publish(m.header, kind, content)
		}
	}
	publish("execute_input", Object{"code": r.Code, "execution_count": s.count})
	out := &Output{publish: publish, known: s.displays}
	if !r.Silent {
		out.forward = func(output *Message) { s.forward(m, output) }
	}

	cell := Cell{Code: r.Code, Count: s.count, ID: m.cellID(), AllowStdin: r.AllowStdin}
	err := guard.Shield(func() error { return s.kernel.Execute(ctx, cell, out) })
	out.close()
	if err == nil {
		expressions := refuseAll(r.UserExpressions)
		return Object{"execution_count": s.count, "user_expressions": expressions, "payload": []any{}}
	}

	reply := errorContent(ctx, err)
	publish("error", reply)
	if r.StopOnError && !r.Silent {
		time.Sleep(20 * time.Millisecond) // cells sent along with this one may still be on their way
		s.abortUntil = time.Now()
	}
	reply["status"], reply["execution_count"] = "error", s.count
	return reply
}

func refuseAll(expressions Object) Object {
	answers := Object{}
	for name := range expressions {
		answers[name] = Object{
			"status": "error", "ename": "Error", "evalue": "user expressions are not supported",
			"traceback": []string{},
		}
	}
	return answers
}

func errorContent(ctx context.Context, err error) Object {
	if f, ok := err.(*Failure); ok && ctx.Err() == nil {
		traceback := append([]string{}, f.Traceback...)
		return Object{"ename": f.Name, "evalue": f.Value, "traceback": traceback}
	}

	name, text := "Error", err.Error()
	if ctx.Err() != nil || errors.Is(err, context.Canceled) {
		name, text = "Interrupted", "the cell was stopped"
	}
	return Object{
		"ename": name, "evalue": text,
		"traceback": strings.Split("\x1b[1;31m"+name+":\x1b[0m "+text, "\n"),
	}
}
