using System.IO.Compression;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Text;
using Hil.Bench.Store;
using Hil.Core.Input;
using static System.FormattableString;

namespace Hil.Bench.Export;

/// <summary>
/// A run as a NumPy archive, with the arrays of <see cref="MatExport"/> under names such as <c>measurement/z</c>.
/// </summary>
internal static class NpzExport
{
    public static void Write(StoredRun run, string path, CancellationToken cancellationToken) =>
        TextFile.Write(path, stream =>
        {
            using var archive = new ZipArchive(stream, ZipArchiveMode.Create, leaveOpen: true);
            foreach (var (name, text) in RunArrays.Texts(run))
            {
                var characters = Encoding.UTF32.GetBytes(text + "\0");
                Add(archive, $"info/{name}", Invariant($"<U{characters.Length / 4}"), "()", characters);
            }

            foreach (var (group, arrays) in RunArrays.Groups(run, cancellationToken))
            {
                foreach (var array in arrays)
                {
                    var name = $"{group}/{array.Name}";
                    var shape = Invariant($"({array.Rows}, {array.Columns})");
                    switch (array.Values)
                    {
                        case Complex[] readings:
                            Add(archive, name, "<c16", shape, MemoryMarshal.AsBytes<Complex>(readings));
                            break;
                        case ushort[] levels:
                            Add(archive, name, "<u2", shape, MemoryMarshal.AsBytes<ushort>(levels));
                            break;
                        default:
                            Add(archive, name, "<f8", shape, MemoryMarshal.AsBytes<double>((double[])array.Values));
                            break;
                    }
                }
            }
        });

    /// <summary>Adds one array in version 1.0 of the NPY format: a preamble, a padded header, and the values.</summary>
    private static void Add(ZipArchive archive, string name, string type, string shape, ReadOnlySpan<byte> values)
    {
        const int PreambleBytes = 10;
        const int Alignment = 64;
        var header = $"{{'descr': '{type}', 'fortran_order': False, 'shape': {shape}}}";
        var unpaddedBytes = PreambleBytes + header.Length + "\n".Length;
        var padding = (Alignment - (unpaddedBytes % Alignment)) % Alignment;
        header += new string(' ', padding) + "\n";

        using var writer = new BinaryWriter(archive.CreateEntry(name + ".npy", CompressionLevel.Fastest).Open());
        writer.Write([0x93, .. "NUMPY"u8, 1, 0]);
        writer.Write((ushort)header.Length);
        writer.Write(Encoding.ASCII.GetBytes(header));
        writer.BaseStream.Write(values);
    }
}
