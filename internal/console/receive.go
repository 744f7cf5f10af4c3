package console

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"mime/multipart"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"example.com/matchday/examples"
	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/sheet"
)

const (
	uploadPath = "/upload"
	planName   = "plan.toml"
	// longestName limits a round's name, in characters, and a file's name, in bytes.
	longestName = 200
)

var tooLarge = fmt.Sprintf("The files have over %d MB together, which is the most that the console takes. "+
	"Leave out columns that are not needed, or load them with matchday import.", maxUploadBytes>>20)

func isUpload(r *http.Request) bool { return r.Method == http.MethodPost && r.URL.Path == uploadPath }

// An uploadBody is an upload's request body, which [parseUpload] has read up to the start of its first file.
type uploadBody struct {
	io.ReadCloser
	parts *multipart.Reader
	first *multipart.Part
}

// parseUpload reads only the fields that come before the files, so that no file is stored until the sign-in and the
// form's token have been checked.
func parseUpload(r *http.Request) (status int, problem string) {
	if r.ContentLength > maxUploadBytes+maxBodyBytes {
		return http.StatusRequestEntityTooLarge, tooLarge
	}
	body := &uploadBody{ReadCloser: http.MaxBytesReader(nil, r.Body, maxUploadBytes+maxBodyBytes)}
	r.Body = body
	parts, err := r.MultipartReader()
	if body.parts = parts; err == nil {
		err = r.ParseForm() // which reads only the URL's query, since the body is multipart
	}
	const mostFields, longestField = 8, 4 << 10
	for fields := 0; err == nil && body.first == nil; fields++ {
		var part *multipart.Part
		if part, err = parts.NextPart(); err != nil {
			break
		}
		if part.FormName() == "files" {
			body.first = part
			break
		}
		var value []byte
		value, err = io.ReadAll(io.LimitReader(part, longestField))
		if fields == mostFields || len(value) == longestField {
			return http.StatusRequestEntityTooLarge, "The form has too much text; go back, and shorten what you wrote."
		}
		r.PostForm.Add(part.FormName(), string(value))
		r.Form.Add(part.FormName(), string(value))
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return checkText(r, err)
}

type uploadForm struct {
	// Round is the round whose input is to be replaced, or "" for a new round.
	Round    string
	HasPlan  bool
	Pending  []draft
	MaxBytes int64
	TooLarge string
}

var uploadPage = fullPage("upload.html", func(v *visit) uploadForm {
	p := uploadForm{
		Round: v.Param("round"), Pending: v.uploads.pendingOf(v.session), MaxBytes: maxUploadBytes, TooLarge: tooLarge,
	}
	if v.Title = "Upload"; v.requireEditor() && p.Round != "" && v.enterRound(p.Round) {
		p.HasPlan = v.db.ImportPlan(p.Round) != ""
	}
	return p
})

// MaxMegabytes is the limit as the page states it.
func (p uploadForm) MaxMegabytes() int64 { return p.MaxBytes >> 20 }

// receiveUpload stores the posted files and redirects to their draft. No transaction is open while the files arrive,
// which may take minutes.
func receiveUpload(v *visit) {
	round, lastPlan := sheet.Clean(v.r.FormValue("round")), ""
	err := v.read(func() {
		if v.requireEditor() && (round == "" || utf8.RuneCountInString(round) > longestName) {
			v.refusef("give the round a name of up to %d characters, such as Reception 2027", longestName)
		}
		lastPlan = v.db.ImportPlan(round)
	})
	var u *upload
	if err == nil {
		// If the deadline cannot be extended, the server's usual ReadTimeout applies.
		_ = http.NewResponseController(v.w).SetReadDeadline(time.Now().Add(longestWork))
		body, _ := v.r.Body.(*uploadBody)
		u, err = v.beginUpload(round, lastPlan, body.storeFiles)
	}
	if err != nil {
		v.refusal = &refusal{Form: "upload", Text: v.describe(err)}
		uploadPage.show(v)
		return
	}
	http.Redirect(v.w, v.r, link("/draft", "upload", u.id), http.StatusSeeOther)
}

// beginUpload creates an upload, calls fill to store its files, and starts reading them. They are read by lastPlan,
// unless one of them is a plan.
func (v *visit) beginUpload(round, lastPlan string, fill func(*upload) error) (*upload, error) {
	u, err := v.uploads.begin(v.session, round)
	if err != nil {
		return nil, err
	}
	u.inUse.Lock()
	if err = u.ctx.Err(); err == nil {
		err = fill(u)
	}
	if _, isTooLong := errors.AsType[*http.MaxBytesError](err); isTooLong {
		err = inputError{errors.New(tooLarge)}
	} else if err == nil && u.snapshot().Files == nil {
		err = inputError{errors.New("no table was chosen; choose a workbook, or some .csv files")}
	}
	if err != nil {
		u.removeFiles()
	}
	if u.inUse.Unlock(); err != nil {
		u.discard()
		return nil, err
	}
	u.update(func(d *draft) {
		if last, err := plan.Parse(lastPlan); d.Plan == "" && err == nil && last.HasLines() {
			d.Plan, d.HasLastPlan = lastPlan, true
		}
	})
	return u, u.start(0, nil, u.rehearse)
}

func (b *uploadBody) storeFiles(u *upload) (err error) {
	for part := b.first; part != nil && err == nil; part, err = b.parts.NextPart() {
		if part.FileName() == "" { // a browser sends one nameless file if none was chosen
			continue
		}
		if err := u.store(part.FileName(), part); err != nil {
			return err
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

var uploadExtensions = []string{".xlsx", ".csv", ".tsv", ".txt", ".toml"}

// store saves one uploaded file under its base name. A .toml file becomes the draft's plan instead.
func (u *upload) store(name string, content io.Reader) error {
	name = sheet.Clean(name[strings.LastIndexAny(name, `/\`)+1:])
	extension, d := strings.ToLower(path.Ext(name)), u.snapshot()
	switch {
	case !slices.Contains(uploadExtensions, extension):
		return inputError{fmt.Errorf("%.80q is not a kind of file that is read; save it as .xlsx or .csv", name)}
	case len(name) > longestName || strings.ContainsAny(name[:1], ".~") || !utf8.ValidString(name) ||
		strings.ContainsFunc(name, unicode.IsControl):
		return inputError{fmt.Errorf("%.80q cannot be a file's name here; give it a plain, short one", name)}
	case slices.ContainsFunc(d.Files, func(other string) bool { return strings.EqualFold(other, name) }) ||
		extension == ".toml" && d.Plan != "":
		return inputError{fmt.Errorf("%.80q is the second of its name, or a second plan; choose one", name)}
	case len(d.Files) == mostFiles:
		return inputError{fmt.Errorf("there are over %d files; put the tables in one workbook", mostFiles)}
	case extension == ".toml":
		return u.storePlan(name, content)
	}
	file, err := os.OpenFile(filepath.Join(u.folder, name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	_, err = io.Copy(file, content)
	u.update(func(d *draft) { d.Files = append(slices.Clip(d.Files), name) })
	return errors.Join(err, file.Close())
}

func (u *upload) storePlan(name string, content io.Reader) error {
	text, err := plan.ReadText(name, content, "")
	if err == nil {
		_, err = plan.Parse(text)
	}
	if err == nil && strings.ContainsRune(text, 0) {
		err = errors.New("it is not text")
	}
	if err != nil {
		return inputError{fmt.Errorf("%s cannot be read as a plan: %w", name, err)}
	}
	u.update(func(d *draft) { d.Plan = text + "\n" })
	return nil
}

var trySample = form{"sample", func(f *postedForm) (string, string) {
	if !f.requireEditor() {
		return "", ""
	}
	const name = "riverside"
	u, err := f.beginUpload(name, "", func(u *upload) error {
		return fs.WalkDir(examples.Riverside, name, func(file string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() {
				return err
			}
			content, err := examples.Riverside.ReadFile(file)
			return cmp.Or(err, u.store(file, bytes.NewReader(content)))
		})
	})
	if f.db.Err = err; err != nil {
		return "", ""
	}
	return "This is a made-up round of 120 children. Your own files are shown in the same way before they are loaded.",
		link("/draft", "upload", u.id)
}}
