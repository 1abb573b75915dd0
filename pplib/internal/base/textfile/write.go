package textfile

import (
	"crypto/rand"
	"errors"
	"os"
	"path/filepath"
)

// Write replaces a file in one step, so that a failure leaves the old one as it was.
func Write(path string, data []byte) error {
	if err := replace(path, data); err != nil {
		return fileFault("write", path, err)
	}
	return nil
}

func replace(path string, data []byte) error {
	old, err := os.Stat(path)
	exists := err == nil
	if exists && !old.Mode().IsRegular() {
		return os.WriteFile(path, data, 0) // a pipe or a device is written to, not replaced
	}
	if exists && old.Mode().Perm()&0o222 == 0 {
		return errors.New("the file is read-only")
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}

	draft, err := os.OpenFile(filepath.Join(filepath.Dir(path), ".ppnb-"+rand.Text()),
		os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer os.Remove(draft.Name())

	_, err = draft.Write(data)
	if exists && err == nil {
		err = draft.Chmod(old.Mode().Perm())
	}
	err = errors.Join(err, draft.Sync(), draft.Close())
	if err != nil {
		return err
	}
	return os.Rename(draft.Name(), path)
}
