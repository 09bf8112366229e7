using System.Numerics;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;

namespace Hil.Core.Channels;

/// <summary>Every ray at one surface at one moment. Each takes the paper's element pattern for its direction.</summary>
internal sealed class RaySet(int streamCount, int elementCount, IReadOnlyList<RayGroup> groups) : IIncidentWaves
{
    public IReadOnlyList<RayGroup> Groups => groups;

    public Complex[] Outputs(Complex[] weights, Complex leakage)
    {
        var outputs = new Complex[streamCount];
        foreach (var group in groups)
        {
            var responses = group.Directions.Channels(weights);
            ComplexSpans.AddScaled(responses, leakage, group.Directions.Amplitudes);
            for (var m = 0; m < group.Amplitudes.Length; m++)
            {
                outputs[group.FirstStream + m] += ComplexSpans.Dot(group.Amplitudes[m], responses);
            }
        }

        return outputs;
    }

    public IncidentField ToField()
    {
        Complex[][] values = [.. Enumerable.Range(0, streamCount).Select(_ => new Complex[elementCount])];
        var centre = new Complex[streamCount];
        var part = new Complex[elementCount];
        foreach (var group in groups)
        {
            for (var m = 0; m < group.Amplitudes.Length; m++)
            {
                group.Directions.Field(ComplexSpans.Multiply(group.Amplitudes[m], group.Directions.Gains), part);
                ComplexSpans.AddScaled(values[group.FirstStream + m], 1, part);
                centre[group.FirstStream + m] += ComplexSpans.Dot(group.Amplitudes[m], group.Directions.Amplitudes);
            }
        }

        return new IncidentField(values, centre);
    }

    /// <summary>The rms delay spread of each stream that is heard, in seconds.</summary>
    public IEnumerable<double> DelaySpreads()
    {
        var power = new double[streamCount];
        var firstMoment = new double[streamCount];
        var secondMoment = new double[streamCount];
        foreach (var group in groups)
        {
            foreach (var (m, amplitudes) in group.Amplitudes.Index())
            {
                for (var r = 0; r < amplitudes.Length; r++)
                {
                    var rayPower = (amplitudes[r] * group.Directions.Gains[r]).Power();
                    power[group.FirstStream + m] += rayPower;
                    firstMoment[group.FirstStream + m] += rayPower * group.Delays[m][r];
                    secondMoment[group.FirstStream + m] += rayPower * group.Delays[m][r] * group.Delays[m][r];
                }
            }
        }

        return from s in Enumerable.Range(0, streamCount)
               where power[s] > 0
               let mean = firstMoment[s] / power[s]
               select Math.Sqrt(Math.Max(0, (secondMoment[s] / power[s]) - (mean * mean)));
    }
}
