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
            writer.Write(
                Encoding.ASCII.GetBytes("MATLAB 5.0 MAT-file, written by HilTestbed".PadRight(HeaderTextBytes))
            );
            writer.Write(0L);

            // The version, and the two letters by which a reader finds the byte order.
            writer.Write((ushort)0x0100);
            writer.Write("IM"u8);
            WriteStruct(
                writer,
                "info",
                [.. RunArrays.Texts(run).Select(text => (text.Name, (Action)(() => WriteText(writer, text.Text))))]
            );
            foreach (var (name, arrays) in RunArrays.Groups(run, cancellationToken))
            {
                WriteStruct(
                    writer,
                    name,
                    [.. arrays.Select(array => (array.Name, (Action)(() => WriteArray(writer, array))))]
                );
            }
        });

    private static void WriteStruct(BinaryWriter writer, string name, (string Name, Action Write)[] fields) =>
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
                    for (var place = column; place < array.Values.Length; place += columns)
                    {
                        write(place);
                    }
                }
            });

        WriteMatrix(
            writer,
            (int)ArrayClass.Double | (array.Values is Complex[]? ComplexFlag : 0),
            array.Rows,
            columns,
            "",
            () =>
            {
                switch (array.Values)
                {
                    case Complex[] readings:
                        ByColumn(DataType.Double, place => writer.Write(readings[place].Real));
                        ByColumn(DataType.Double, place => writer.Write(readings[place].Imaginary));
                        break;
                    case ushort[] levels:
                        ByColumn(DataType.UInt16, place => writer.Write(levels[place]));
                        break;
                    default:
                        var numbers = (double[])array.Values;
                        ByColumn(DataType.Double, place => writer.Write(numbers[place]));
                        break;
                }
            }
        );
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
        writer.Write(new byte[-length & 7]);
    }
}
