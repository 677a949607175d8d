package atomicfile

import (
	"crypto/rand"
	"os"
	"sync"
)

// pending has the temporary files that exist now.
var pending = struct {
	sync.Mutex
	files map[*os.File]bool
}{files: map[*os.File]bool{}}

// Abandon removes the temporary files of the writes under way. It is for a process that
// is about to exit: those writes, and any later one, never return.
func Abandon() {
	pending.Lock() // for good, so that no file appears between now and the exit
	for temp := range pending.files {
		remove(temp)
	}
}

// createTemp, unlike os.CreateTemp, leaves the file's permissions to the umask.
// dir is as filepath.Split gives it: cleaning it would misread a .. that follows a link.
func createTemp(dir string) (*os.File, error) {
	pending.Lock()
	defer pending.Unlock()
	temp, err := os.OpenFile(dir+".kindred-"+rand.Text()+".tmp", os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil {
		pending.files[temp] = true
	}
	return temp, err
}

// release removes a temporary file, unless it has been renamed.
func release(temp *os.File) {
	remove(temp)
	pending.Lock()
	defer pending.Unlock()
	delete(pending.files, temp)
}

func remove(temp *os.File) {
	_ = temp.Close() // Windows cannot remove an open file
	_ = os.Remove(temp.Name())
}
