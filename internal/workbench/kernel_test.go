package workbench

import "testing"

func TestGoFlagsLeaveModulesToGoMod(t *testing.T) {
	t.Setenv("GOFLAGS", "-mod=mod -modcacherw --modfile=other.mod -tags=a,b")
	if got, want := goFlags(t.Context()), "-modcacherw -tags=a,b -mod=readonly"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
