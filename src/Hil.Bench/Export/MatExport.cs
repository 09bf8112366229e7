using System.Numerics;
using System.Runtime.InteropServices;
using System.Text;
using Hil.Bench.Store;
using Hil.Core.Input;

namespace Hil.Bench.Export;

/// <summary>
/// A run as a MAT-file of level 5, which MATLAB, Octave and SciPy load: a struct for each phase, and one named info.
/// </summary>
public static class MatExport
{
    private const int HeaderTextBytes = 116;
    private const int FieldNameBytes = 32;
    private const int ComplexFlag = 0x800;
    private const int ElementAlignment = 8;

    private enum DataType
    {
        Int8 = 1,
        UInt16 = 4,
        Int32 = 5,
        UInt32 = 6,
        Double = 9,
        Matrix = 14,
        Utf16 = 17,
    }

    private enum ArrayClass
    {
        Struct = 2,
        Char = 4,
        Double = 6,
    }

    /// <summary>Writes the whole run to a file.</summary>
    /// <exception cref="InputException">The file cannot be written, or the run is too large for the format.</exception>
    public static void Write(StoredRun run, string path, CancellationToken cancellationToken) =>
        TextFile.Write(path, stream =>
        {
            using var writer = new BinaryWriter(stream, Encoding.ASCII, leaveOpen: true);
            WriteHeader(writer);
            var texts = RunArrays.Texts(run).Select(text => new Field(text.Name, () => WriteText(writer, text.Text)));
            WriteStruct(writer, "info", [.. texts]);
            foreach (var (name, arrays) in RunArrays.Groups(run, cancellationToken))
            {
                var fields = arrays.Select(array => new Field(array.Name, () => WriteArray(writer, array)));
                WriteStruct(writer, name, [.. fields]);
            }
        });

    private static void WriteHeader(BinaryWriter writer)
    {
        const long NoSubsystemData = 0;
        const ushort Version = 0x0100;
        writer.Write(Encoding.ASCII.GetBytes("MATLAB 5.0 MAT-file, written by HilTestbed".PadRight(HeaderTextBytes)));
        writer.Write(NoSubsystemData);
        writer.Write(Version);

        // A reader finds the byte order from these two letters.
        writer.Write("IM"u8);
    }

    private static void WriteStruct(BinaryWriter writer, string name, Field[] fields) =>
        WriteMatrix(writer, (int)ArrayClass.Struct, 1, 1, name, () =>
        {
            // Readers expect the length of the names in the short form, with its size in the upper half of the tag.
            writer.Write((sizeof(int) << 16) | (int)DataType.Int32);
            writer.Write(FieldNameBytes);
            var names = string.Concat(fields.Select(field => field.Name.PadRight(FieldNameBytes, '\0')));
            WriteElement(writer, DataType.Int8, () => writer.Write(Encoding.ASCII.GetBytes(names)));
            Array.ForEach(fields, field => field.Write());
        });

    private static void WriteText(BinaryWriter writer, string text) =>
        WriteMatrix(writer, (int)ArrayClass.Char, 1, text.Length, "", () =>
            WriteElement(writer, DataType.Utf16, () => writer.Write(Encoding.Unicode.GetBytes(text)))
        );

    /// <summary>
    /// Levels are stored in two bytes, and load as doubles so that arithmetic on them does not saturate.
    /// </summary>
    private static void WriteArray(BinaryWriter writer, NamedArray array)
    {
        var columns = array.Columns ?? 1;
        void ByColumn(DataType type, Action<int> write) => WriteElement(writer, type, () =>
            {
                for (var column = 0; column < columns; column++)
                {
                    for (var index = column; index < array.Values.Length; index += columns)
                    {
                        write(index);
                    }
                }
            });

        void WriteValues()
        {
            switch (array.Values)
            {
                case Complex[] readings:
                    ByColumn(DataType.Double, index => writer.Write(readings[index].Real));
                    ByColumn(DataType.Double, index => writer.Write(readings[index].Imaginary));
                    break;
                case ushort[] levels:
                    ByColumn(DataType.UInt16, index => writer.Write(levels[index]));
                    break;
                default:
                    var numbers = (double[])array.Values;
                    ByColumn(DataType.Double, index => writer.Write(numbers[index]));
                    break;
            }
        }

        var isComplex = array.Values is Complex[];
        var flags = (int)ArrayClass.Double | (isComplex ? ComplexFlag : 0);
        WriteMatrix(writer, flags, array.Rows, columns, "", WriteValues);
    }

    private static void WriteMatrix(
        BinaryWriter writer,
        int flags,
        int rows,
        int columns,
        string name,
        Action writeData
    ) => WriteElement(writer, DataType.Matrix, () =>
        {
            WriteElement(writer, DataType.UInt32, () => writer.Write((long)flags));
            WriteElement(writer, DataType.Int32, () => writer.Write(MemoryMarshal.AsBytes<int>([rows, columns])));
            WriteElement(writer, DataType.Int8, () => writer.Write(Encoding.ASCII.GetBytes(name)));
            writeData();
        });

    /// <summary>
    /// A tag with the type and the length, the body, and padding to eight bytes. The length is filled in afterwards.
    /// </summary>
    private static void WriteElement(BinaryWriter writer, DataType type, Action writeBody)
    {
        var stream = writer.BaseStream;
        writer.Write((int)type);
        writer.Write(0);
        var start = stream.Position;
        writeBody();
        var length = checked((int)(stream.Position - start));
        stream.Position = start - sizeof(int);
        writer.Write(length);
        stream.Position = start + length;
        var padding = (ElementAlignment - (length % ElementAlignment)) % ElementAlignment;
        writer.Write(new byte[padding]);
    }

    /// <summary>A field of a struct, with the action that writes its value.</summary>
    private sealed record Field(string Name, Action Write);
}
