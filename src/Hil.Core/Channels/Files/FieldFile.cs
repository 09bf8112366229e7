using System.Buffers.Binary;
using System.Numerics;
using Hil.Core.Input;
using Hil.Core.Kernels;
using Hil.Core.Scenarios;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Core.Channels.Files;

/// <summary>
/// Reads a channel from a complex NumPy array of shape (AP, UAV, antenna, element): the paper's H at one moment.
/// </summary>
/// <param name="hall">The scenario that names the file, whose shape the array must have.</param>
internal sealed class FieldFile(string path, Scenario hall) : IChannelFile
{
    private readonly Lazy<IncidentField[]> _fields = new(() => Read(path, hall));

    public string Path => path;

    public string Description => "the fields of a file";

    public IApChannel At(Scenario scenario, int ap) => new StillChannel(_fields.Value[ap]);

    private static IncidentField[] Read(string path, Scenario hall)
    {
        var shape = ShapeOf(path, hall);
        try
        {
            using var reader = new BinaryReader(new BufferedStream(TextFile.OpenShared(path), 1 << 16));
            var header = NpyHeader.Read(reader)
                ?? throw new InputException($"{path}: this is not a NumPy .npy file; write it with numpy.save.");
            var bytesLeft = reader.BaseStream.Length - reader.BaseStream.Position;
            var partBytes = CheckedPartBytes(path, header, shape, bytesLeft);
            var values = ReadValues(path, reader, header, shape, partBytes);
            return [.. values.Select((streams, l) => WithCentre(streams, hall.AccessPoints[l].Surface))];
        }
        catch (Exception e)
            when (e is IOException or UnauthorizedAccessException or ArgumentException or NotSupportedException)
        {
            throw TextFile.Unreadable(path, e);
        }
    }

    private static int[] ShapeOf(string path, Scenario hall)
    {
        var antennas = hall.Uavs[0].Antennas.Count;
        var elements = hall.AccessPoints[0].Surface.Layout.RadiatorCount;
        var uavsAreAlike = hall.Uavs.All(uav => uav.Antennas.Count == antennas);
        var surfacesAreAlike = hall.AccessPoints.All(ap => ap.Surface.Layout.RadiatorCount == elements);
        if (!uavsAreAlike || !surfacesAreAlike)
        {
            throw new InputException(
                $"{path}: one array cannot hold UAVs or surfaces of unequal size; use a ray file."
            );
        }

        return [hall.AccessPoints.Count, hall.Uavs.Count, antennas, elements];
    }

    /// <summary>The bytes of a real or an imaginary part, once the header suits the scenario and the file.</summary>
    private static int CheckedPartBytes(string path, NpyHeader header, int[] shape, long bytesLeft)
    {
        if (header.DataType is not ("<c8" or "<c16" or ">c8" or ">c16"))
        {
            throw new InputException(
                $"{path}: its values are of type {UserText.Quote(header.DataType)}; "
                    + "they must be complex64 or complex128."
            );
        }

        if (!header.Shape.SequenceEqual(shape.Select(size => (long)size)))
        {
            throw new InputException(
                $"{path}: its shape is ({string.Join(", ", header.Shape)}); it must be the scenario's "
                    + $"({string.Join(", ", shape)}), which is (AP, UAV, antenna, element)."
            );
        }

        var partBytes = header.DataType.EndsWith('8') ? 4 : 8;
        var bytesNeeded = shape.Aggregate(2L * partBytes, (product, size) => product * size);
        if (bytesLeft != bytesNeeded)
        {
            throw new InputException(
                Invariant($"{path}: it holds {bytesLeft} bytes of values; its shape needs {bytesNeeded}.")
            );
        }

        return partBytes;
    }

    /// <summary>By AP, stream and element.</summary>
    private static Complex[][][] ReadValues(
        string path,
        BinaryReader reader,
        NpyHeader header,
        int[] shape,
        int partBytes
    )
    {
        var antennaCount = shape[2];
        var streamCount = shape[1] * antennaCount;
        Complex[][] NewAp(int _) => [.. Enumerable.Range(0, streamCount).Select(_ => new Complex[shape[3]])];
        Complex[][][] values = [.. Enumerable.Range(0, shape[0]).Select(NewAp)];
        int[] fastestFirst = header.IsFortranOrder ? [0, 1, 2, 3] : [3, 2, 1, 0];
        var index = new int[4];
        var isBigEndian = header.DataType[0] == '>';
        do
        {
            var value = new Complex(ReadPart(reader, partBytes, isBigEndian), ReadPart(reader, partBytes, isBigEndian));
            if (!(value.Power() <= 1))
            {
                throw new InputException(
                    Invariant($"{path}: the value at [{string.Join(", ", index)}] is ({value.Real:G4}, ")
                        + Invariant($"{value.Imaginary:G4}); ")
                        + "it must be finite and of magnitude at most 1, since a channel has no gain."
                );
            }

            var stream = (index[1] * antennaCount) + index[2];
            values[index[0]][stream][index[3]] = value;
        } while (Advance(index, shape, fastestFirst));
        return values;
    }

    private static double ReadPart(BinaryReader reader, int size, bool isBigEndian)
    {
        Span<byte> bytes = stackalloc byte[size];
        reader.ReadExactly(bytes);
        if (isBigEndian)
        {
            bytes.Reverse();
        }

        return size == 4
            ? BinaryPrimitives.ReadSingleLittleEndian(bytes)
            : BinaryPrimitives.ReadDoubleLittleEndian(bytes);
    }

    /// <summary>Steps the index to the file's next value. False after the last.</summary>
    private static bool Advance(int[] index, int[] shape, int[] fastestFirst)
    {
        foreach (var axis in fastestFirst)
        {
            index[axis]++;
            if (index[axis] < shape[axis])
            {
                return true;
            }

            index[axis] = 0;
        }

        return false;
    }

    /// <summary>
    /// The file does not say what leaks past the elements, so the middle element's wave stands for it.
    /// </summary>
    private static IncidentField WithCentre(Complex[][] streams, Surface surface)
    {
        var layout = surface.Radiators.Layout;
        var middle = layout.ElementGrid is { } grid
            ? (grid.Rows / 2 * grid.Columns) + (grid.Columns / 2)
            : Enumerable.Range(0, layout.ElementCount).MinBy(n => double.Hypot(layout.X[n], layout.Y[n]));
        var atElements = Array.ConvertAll(streams, stream => surface.Subarrays?.Collect(stream) ?? stream);
        return new IncidentField(atElements, Array.ConvertAll(streams, stream => stream[middle]));
    }

    private sealed class StillChannel(IncidentField field) : IApChannel
    {
        public bool IsStill => true;

        public IIncidentWaves At(double seconds) => field;
    }
}
