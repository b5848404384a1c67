package workbench

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"
)

// startTimeout bounds the wait for JupyterLab to listen.
const startTimeout = 3 * time.Minute

// LabOptions are the choices of the lab command. The zero value is the default.
type LabOptions struct {
	Jupyter   string // the user's own jupyter program
	Dir       string // folder for copies of the notebooks
	Port      int
	NoBrowser bool
	SetupOnly bool
}

// Lab serves the notebooks on the loopback interface until ctx ends or the user
// shuts JupyterLab down. It prints the address, with its token, to stdout.
// Outside a clone the notebooks and the library come from bundle.
func Lab(ctx context.Context, bundle fs.FS, options LabOptions, stdout, progress io.Writer) error {
	if options.Port < 0 || options.Port > 65535 {
		return fmt.Errorf("--port %d is not between 1 and 65535", options.Port)
	}
	c, p, err := open(ctx, bundle, progress)
	if err != nil {
		return err
	}
	b, err := newBench(ctx, c, p, options.Jupyter)
	if err != nil {
		return err
	}
	var settings kernelSettings
	c.ensureOptional(ctx, compiledLibrary(p), options.SetupOnly)
	if dir, ok := c.ensureOptional(ctx, gopls(p), options.SetupOnly); ok {
		settings.path = []string{dir}
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	kernelSpec, err := b.ensureKernelSpec(ctx, settings)
	if err != nil {
		return err
	}
	if options.SetupOnly {
		fmt.Fprintf(progress, "Set up in %s.\n", c.dir)
		return nil
	}
	if options.Dir, err = placeNotebooks(p, options.Dir, progress); err != nil {
		return err
	}
	return b.serve(ctx, kernelSpec, options, stdout)
}

// placeNotebooks returns the folder to serve: a clone's own notebooks, or else
// dir with copies that are kept up to date until the user edits them.
func placeNotebooks(p project, dir string, progress io.Writer) (string, error) {
	if dir == "" && p.isClone {
		return p.notebookDir(), nil
	}
	if dir == "" {
		home, err := os.UserHomeDir()
		if err != nil {
			return "", fmt.Errorf("no folder for the notebooks (%w): name one with --dir", err)
		}
		dir = filepath.Join(home, "bondsmile-notebooks")
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return "", err
	}
	originals, err := p.notebooks()
	if err != nil {
		return "", err
	}
	for _, original := range originals {
		content, err := os.ReadFile(original)
		if err != nil {
			return "", err
		}
		path := filepath.Join(dir, filepath.Base(original))
		switch err := deliver(path, content); {
		case errors.Is(err, errEdited):
			if !wasDelivered(path, content) {
				fmt.Fprintf(progress, "Kept your %s; rename it to get this version's too.\n", path)
			}
		case err != nil:
			return "", err
		}
	}
	return filepath.Abs(dir)
}

func (b bench) serve(ctx context.Context, kernelSpec string, options LabOptions, stdout io.Writer) error {
	s, err := newSession()
	if err != nil {
		return err
	}
	defer s.remove()
	log, err := os.Create(s.path("lab.log"))
	if err != nil {
		return err
	}
	defer log.Close()

	serverCtx, stop := context.WithCancel(ctx)
	defer stop()
	cmd := b.jupyter.command(serverCtx, s, kernelSpec, options.arguments()...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = options.Dir, log, log
	if err := cmd.Start(); err != nil {
		return err
	}
	exited := make(chan error, 1)
	go func() { exited <- cmd.Wait() }()

	poll, deadline := time.Tick(100*time.Millisecond), time.After(startTimeout)
	for {
		select {
		case <-poll:
			if address, ok := s.serverAddress(); ok {
				fmt.Fprintf(b.cache.progress, "JupyterLab serves %s and logs to %s. Ctrl-C stops it.\n", options.Dir, log.Name())
				fmt.Fprintln(stdout, address)
				poll, deadline = nil, nil
			}
		case <-deadline:
			stop()
			<-exited
			return fmt.Errorf("JupyterLab did not start within %v", startTimeout)
		case err := <-exited:
			if err == nil || ctx.Err() != nil {
				fmt.Fprintln(b.cache.progress, "JupyterLab has stopped.")
				return nil
			}
			output, _ := os.ReadFile(log.Name()) // the exit status alone will do if this fails
			return failure(cmd, err, output)
		}
	}
}

func (o LabOptions) arguments() []string {
	args := []string{
		"lab",
		"--ServerApp.ip=127.0.0.1",
		"--ServerApp.root_dir=" + o.Dir,
		"--ServerApp.allow_root=True",
		"--MappingKernelManager.default_kernel_name=" + kernelName,
	}
	if o.Port != 0 {
		args = append(args, fmt.Sprintf("--ServerApp.port=%d", o.Port), "--ServerApp.port_retries=0")
	}
	if o.NoBrowser {
		args = append(args, "--no-browser")
	}
	return args
}

// serverAddress reads the file in which a Jupyter server announces itself.
func (s session) serverAddress() (string, bool) {
	dir := os.DirFS(string(s))
	names, _ := fs.Glob(dir, "jpserver-*.json") // fails only on a malformed pattern
	for _, name := range names {
		var server struct{ URL, Token string }
		if content, err := fs.ReadFile(dir, name); err == nil && json.Unmarshal(content, &server) == nil {
			return server.URL + "lab?token=" + server.Token, true
		}
	}
	return "", false
}
