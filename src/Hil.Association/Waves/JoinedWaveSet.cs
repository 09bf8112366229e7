using System.Numerics;
using Hil.Core.LinearAlgebra;

namespace Hil.Association.Waves;

/// <summary>Several sets of waves, numbered one after the other.</summary>
internal sealed class JoinedWaveSet : IWaveSet
{
    private readonly (IWaveSet Waves, int First)[] _parts;

    private JoinedWaveSet(IReadOnlyList<IWaveSet> parts)
    {
        _parts = new (IWaveSet, int)[parts.Count];
        for (var i = 0; i < parts.Count; i++)
        {
            _parts[i] = (parts[i], Count);
            Count += parts[i].Count;
        }
    }

    public int Count { get; }

    public static IWaveSet Of(IReadOnlyList<IWaveSet> parts) => parts.Count == 1 ? parts[0] : new JoinedWaveSet(parts);

    public double MeanPower(int wave)
    {
        var (waves, first) = _parts.Last(part => part.First <= wave);
        return waves.MeanPower(wave - first);
    }

    public void AddPowers(ReadOnlySpan<double> scales, Span<double> powers)
    {
        foreach (var (waves, first) in _parts)
        {
            waves.AddPowers(scales.Slice(first, waves.Count), powers);
        }
    }

    public Complex[] Channels(ReadOnlySpan<Complex> weights)
    {
        var channels = new Complex[Count];
        foreach (var (waves, first) in _parts)
        {
            waves.Channels(weights).CopyTo(channels, first);
        }

        return channels;
    }

    public void AtElement(int element, Span<Complex> values)
    {
        foreach (var (waves, first) in _parts)
        {
            waves.AtElement(element, values.Slice(first, waves.Count));
        }
    }

    public void Field(ReadOnlySpan<Complex> factors, Span<Complex> field)
    {
        var part = new Complex[field.Length];
        field.Clear();
        foreach (var (waves, first) in _parts)
        {
            waves.Field(factors.Slice(first, waves.Count), part);
            ComplexSpans.AddScaled(field, 1, part);
        }
    }
}
