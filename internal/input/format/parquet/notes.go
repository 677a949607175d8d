package parquet

import (
	"cmp"
	"encoding/base64"
	"encoding/json"
	"strings"
	"time"

	flatbuffers "github.com/google/flatbuffers/go"

	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/input/tabular"
)

// writerNotes is what libraries say of the columns in the footer, because Parquet's types cannot.
type writerNotes struct {
	index []string             // the columns that label the rows
	kinds map[string]valueKind // of the columns whose integers are not plain numbers
}

// readNotes passes over a note that is malformed, since the values can be read without it.
func readNotes(footer *fileFooter) writerNotes {
	byKey := map[string]string{}
	for _, note := range footer.Notes {
		byKey[note.Key] = note.Value
	}
	n := writerNotes{kinds: map[string]valueKind{}}
	n.addSpark(byKey["org.apache.spark.sql.parquet.row.metadata"])
	n.addPandas(byKey["pandas"])
	_ = n.addArrow(byKey["ARROW:schema"]) // last, since it has the unit that was stored
	return n
}

func (n *writerNotes) addSpark(note string) {
	var schema struct{ Fields []struct{ Name, Type any } }
	_ = json.Unmarshal([]byte(note), &schema)
	for _, field := range schema.Fields {
		name, _ := field.Name.(string)
		switch kind, _ := field.Type.(string); {
		case strings.HasPrefix(kind, "interval year"), strings.HasPrefix(kind, "interval month"):
			n.kinds[name] = countKind("months")
		case strings.HasPrefix(kind, "interval"):
			n.kinds[name] = durationKind(time.Microsecond)
		}
	}
}

func (n *writerNotes) addPandas(note string) {
	var frame struct {
		Index   []any `json:"index_columns"` // a name, or a range that is not stored
		Columns []struct {
			Name  string `json:"name"`
			Field string `json:"field_name"`
			Type  string `json:"numpy_type"`
		} `json:"columns"`
	}
	_ = json.Unmarshal([]byte(note), &frame)
	for _, level := range frame.Index {
		if name, ok := level.(string); ok {
			n.index = append(n.index, celltext.Clean(name))
		}
	}
	for _, column := range frame.Columns {
		column.Field = cmp.Or(column.Field, column.Name)
		switch kind, unit, _ := strings.Cut(strings.TrimSuffix(column.Type, "]"), "["); kind {
		case "timedelta64":
			length, err := time.ParseDuration("1" + unit)
			if err != nil || length <= 0 || length > time.Second {
				length = time.Nanosecond
			}
			n.kinds[column.Field] = durationKind(length)
		case "period":
			n.kinds[column.Field] = countKind("periods (" + unit + ") from 1970")
		}
	}
}

// addArrow finds the durations in a message of Arrow's IPC format that holds a schema.
func (n *writerNotes) addArrow(note string) (err error) {
	defer tabular.RecoverDamage(&err)
	// Offsets in the vtables of Message, Schema, Field and Duration, and the code of that type.
	const (
		messageHeader, schemaFields         = 8, 6
		fieldName, fieldTypeCode, fieldType = 4, 8, 10
		durationUnit, durationCode          = 4, 18
	)
	message, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(note, "="))
	if err != nil || len(message) == 0 {
		return err
	}
	if flatbuffers.GetInt32(message) == -1 { // a marker that older versions lack
		message = message[4:]
	}
	message = message[4:] // its length
	offset := func(t flatbuffers.Table, slot flatbuffers.VOffsetT) flatbuffers.UOffsetT {
		return flatbuffers.UOffsetT(t.Offset(slot))
	}
	tableAt := func(at flatbuffers.UOffsetT) flatbuffers.Table {
		return flatbuffers.Table{Bytes: message, Pos: at + flatbuffers.GetUOffsetT(message[at:])}
	}
	root := tableAt(0)
	schema := tableAt(root.Pos + offset(root, messageHeader))
	fields := offset(schema, schemaFields)
	for i := range schema.VectorLen(fields) {
		field := tableAt(schema.Vector(fields) + flatbuffers.UOffsetT(i*flatbuffers.SizeUOffsetT))
		if field.GetByteSlot(fieldTypeCode, 0) == durationCode {
			duration := tableAt(field.Pos + offset(field, fieldType))
			units := []time.Duration{time.Second, time.Millisecond, time.Microsecond, time.Nanosecond}
			n.kinds[field.String(field.Pos+offset(field, fieldName))] = durationKind(units[duration.GetInt16Slot(durationUnit, 1)])
		}
	}
	return nil
}
