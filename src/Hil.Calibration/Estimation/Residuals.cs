using System.Numerics;
using Hil.Calibration.Models;
using Hil.Core.Kernels;

namespace Hil.Calibration.Estimation;

/// <summary>A model's prediction of every reading, and what it leaves.</summary>
internal sealed class Residuals
{
    public Residuals(SurfaceModel model, double tolerance, Workload work)
    {
        var (data, kernel) = (model.Data, new ModelKernel(model, tolerance, work));
        (Predicted, Errors, Passed) = (new Complex[data.Count], new Complex[data.Count], new double[data.Count]);
        Parallel.For(0, data.Count, work.Parallel, i =>
        {
            (Predicted[i], Passed[i]) = kernel.Predict(data.Samples[i]);
            Errors[i] = data.Residual(i, Predicted[i]);
        });
    }

    public Complex[] Predicted { get; }

    public Complex[] Errors { get; }

    /// <summary>The power that the elements pass for unit noise at each.</summary>
    public double[] Passed { get; }

    public double Cost(NoiseFit noise) => Errors.Select((error, i) => noise.Weights[i] * error.Power()).Sum();
}
