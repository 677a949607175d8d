package cluster

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
	"github.com/kindred/kindred/internal/model/estimate"
	"github.com/kindred/kindred/internal/prepare"
	"github.com/kindred/kindred/internal/problem"
)

func TestARemoteStepGivesTheChangeInTheLoss(t *testing.T) {
	spec := writeStudy(t, testkit.Design{Family: glm.Poisson, Rows: []int{40, 40}})
	_, err := onCluster(t, 2, spec, func(ctx context.Context, s *prepare.Datasets) error {
		study, err := problem.NewStudy(ctx, estimate.Inputs(s), core.Options{Family: glm.Poisson}, estimate.Norm(core.Shape{}))
		if err != nil {
			return err
		}
		d := study.Data[1]
		assert.Nil(t, d.Local())
		from, to := problem.Fit{Intercept: d.Null}, problem.Fit{Coef: problem.Features{2}.With([]float64{0.8}), Intercept: d.Null}
		model := d.Newton(problem.NewtonPoint{Fit: to, From: &problem.Anchor{Fit: from}})
		for _, share := range []float64{1, 0.25} {
			between := problem.Fit{Coef: problem.Features{2}.With([]float64{0.8 * share}), Intercept: d.Null}
			assert.InEpsilon(t, d.LossAt(between)-d.LossAt(from), model.LossChange(share), 1e-10)
		}
		return nil
	})
	require.NoError(t, err)
}
