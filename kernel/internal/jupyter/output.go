package jupyter

import (
	"crypto/rand"
	"encoding/json"
	"fmt"
	"strings"
	"sync"
	"time"
	"unicode/utf8"
)

// What one cell may send, so that a flood cannot freeze the page.
const (
	maxTextBytes    = 1 << 20
	maxTextLines    = 10_000
	maxMessages     = 1000 // displays, and changes between stdout and stderr
	maxDisplayBytes = 64 << 20
	tailBytes       = 2000
	gathering       = 50 * time.Millisecond
)

// Output carries one cell's output to the page, in order. It is safe for concurrent use.
type Output struct {
	mu      sync.Mutex
	publish func(kind string, content Object)
	forward func(*Message)  // nil where nothing is shown
	known   map[string]bool // display ids, which last as long as the kernel
	timer   *time.Timer
	closed  bool

	stream  string
	pending []byte
	updates map[string]Object // the latest content for each id

	bytes, lines, messages, displayBytes int
	droppedBytes, droppedDisplays        int
	tail                                 []byte
	progressID                           string
}

// Discard returns an Output that shows nothing.
func Discard() *Output {
	return &Output{publish: func(string, Object) {}, known: map[string]bool{}, closed: true}
}

// Stream writes to "stdout" or "stderr".
func (o *Output) Stream(name, text string) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.droppedBytes == 0 && name != o.stream {
		o.flushText(true)
		o.stream, o.messages = name, o.messages+1
	}

	kept := 0
	for ; kept < len(text) && o.hasRoomForText(); kept++ {
		o.bytes++
		if text[kept] == '\n' {
			o.lines++
		}
	}
	o.pending = append(o.pending, text[:kept]...)
	if kept < len(text) {
		o.drop(text[kept:])
	}
	o.flushSoon()
}

func (o *Output) hasRoomForText() bool {
	return o.droppedBytes == 0 &&
		o.bytes < maxTextBytes && o.lines < maxTextLines && o.messages <= 2*maxMessages
}

// drop keeps only the end of the text that is past the limits.
func (o *Output) drop(text string) {
	if o.droppedBytes == 0 {
		o.flushText(true)
		o.publishText("stderr",
			"\n[Too much output: the rest is left out, but for its end. The cell runs on.]\n")
	}
	o.droppedBytes += len(text)
	o.tail = append(o.tail, text[max(0, len(text)-tailBytes):]...)
	o.tail = o.tail[max(0, len(o.tail)-tailBytes):]
}

func (o *Output) publishText(stream, text string) {
	o.publish("stream", Object{"name": stream, "text": text})
}

// Printf writes to stdout.
func (o *Output) Printf(format string, args ...any) {
	o.Stream("stdout", fmt.Sprintf(format, args...))
}

// Display shows content by MIME type. A non-empty id that was used before updates that display.
func (o *Output) Display(data, metadata Object, id string) {
	o.mu.Lock()
	defer o.mu.Unlock()
	content := Object{"data": orEmpty(data), "metadata": orEmpty(metadata), "transient": Object{}}
	if id != "" {
		content["transient"] = Object{"display_id": id}
	}

	if o.known[id] {
		if o.updates == nil {
			o.updates = map[string]Object{}
		}
		o.updates[id] = content
		o.flushSoon()
		return
	}

	if o.messages < maxMessages {
		encoded, _ := json.Marshal(data)
		o.displayBytes += len(encoded)
	}
	if o.messages >= maxMessages || o.displayBytes > maxDisplayBytes {
		o.droppedDisplays++
		return
	}

	o.flushText(true)
	o.messages++
	if id != "" {
		o.known[id] = true
	}
	o.publish("display_data", content)
}

// Forward shows another kernel's output. Text counts towards the limits, and the rest goes
// unchanged: a widget's script may be an update that the next one erases at once.
func (o *Output) Forward(m *Message) {
	if m.Kind == "stream" {
		o.Stream(m.Text("name"), m.Text("text"))
		return
	}

	o.mu.Lock()
	defer o.mu.Unlock()
	if o.forward != nil && !o.closed {
		o.flushText(true)
		o.forward(m)
	}
}

func orEmpty(o Object) Object {
	if o == nil {
		return Object{}
	}
	return o
}

// Progress shows a line that the next one replaces, and that is cleared when the cell ends.
func (o *Output) Progress(text string) {
	o.mu.Lock()
	if o.progressID == "" && text != "" {
		o.progressID = rand.Text()
	}
	id := o.progressID
	o.mu.Unlock()
	if id != "" {
		o.Display(Object{"text/plain": text}, nil, id)
	}
}

func (o *Output) flushSoon() {
	if o.timer == nil && !o.closed {
		o.timer = time.AfterFunc(gathering, func() {
			o.mu.Lock()
			defer o.mu.Unlock()
			o.timer = nil
			o.flushText(false)
			o.flushUpdates()
		})
	}
}

// flushText holds back the start of a character whose end has not come, unless all is set.
func (o *Output) flushText(all bool) {
	end := len(o.pending)
	for back := 1; !all && back < utf8.UTFMax && back <= len(o.pending); back++ {
		if rest := o.pending[len(o.pending)-back:]; utf8.RuneStart(rest[0]) && !utf8.FullRune(rest) {
			end -= back
			break
		}
	}
	if end > 0 {
		o.publishText(o.stream, string(o.pending[:end]))
		o.pending = append(o.pending[:0], o.pending[end:]...)
	}
}

func (o *Output) flushUpdates() {
	for _, content := range o.updates {
		o.publish("update_display_data", content)
	}
	clear(o.updates)
}

func (o *Output) close() {
	o.Progress("")
	o.mu.Lock()
	defer o.mu.Unlock()
	o.flushText(true)
	o.flushUpdates()

	if o.droppedBytes > 0 {
		// A tail that was cut starts with its first whole line.
		tail := string(o.tail)
		if _, whole, ok := strings.Cut(tail, "\n"); ok && o.droppedBytes > len(tail) && whole != "" {
			tail = whole
		}
		o.publishText("stdout", fmt.Sprintf("[%d bytes left out]\n%s", o.droppedBytes-len(tail), tail))
	}
	if o.droppedDisplays > 0 {
		o.publishText("stderr",
			fmt.Sprintf("[Too much output: %d displays were left out.]\n", o.droppedDisplays))
	}

	// What a background process still sends goes nowhere.
	delete(o.known, o.progressID)
	o.closed, o.publish, o.known = true, func(string, Object) {}, map[string]bool{}
}
