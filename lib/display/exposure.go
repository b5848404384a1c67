package display

import (
	"github.com/go-gota/gota/dataframe"

	"github.com/bondsmile/bondsmile/lib/portfolio"
)

// ExposureFrame has a row for each profile and time. Its columns follow those of
// "bondsmile exposure": id, time, mean, epe, ene, pfe, std_error, mean_std_error
// and cva. If a profile has no points, the reason waits in the frame's Err.
func ExposureFrame(profiles ...portfolio.Profile) dataframe.DataFrame {
	table := NewTable("", "id", "time", "mean", "epe", "ene", "pfe", "std_error", "mean_std_error", "cva")
	for _, profile := range profiles {
		if profile.Err != nil {
			return dataframe.DataFrame{Err: profile.Err}
		}
		for _, p := range profile.Points {
			table.Add(profile.ID, p.Time, p.Mean, p.EPE, p.ENE, p.PFE, p.EPEStdError, p.MeanStdError, p.CVA)
		}
	}
	return table.Frame
}
