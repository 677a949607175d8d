package prepare

import "github.com/kindred/kindred/internal/sys/setting"

func init() { setting.Use(setting.Flags) }
