package pplib_test

import (
	"os"
	"testing"

	"ppnb/pplib/painter"
)

// TestMain lets the test binary stand in for ppnb as the painter.
func TestMain(m *testing.M) {
	if len(os.Args) == 2 && os.Args[1] == "paint" {
		painter.Serve(os.Stdin, os.Stdout)
		return
	}
	self, _ := os.Executable()
	os.Setenv("PPNB_BINARY", self)
	os.Exit(m.Run())
}
