using Microsoft.EntityFrameworkCore.Migrations;
using Npgsql.EntityFrameworkCore.PostgreSQL.Metadata;

#nullable disable

namespace CraneMonitor.Storage.Migrations.Postgres
{
    /// <inheritdoc />
    public partial class ArrivalFaults : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<string>(
                name: "Faults",
                table: "QuarantinedMessage",
                type: "text",
                nullable: true,
                collation: "C");

            migrationBuilder.AddColumn<int>(
                name: "Method",
                table: "LedgerHead",
                type: "integer",
                nullable: false,
                defaultValue: 1);

            migrationBuilder.CreateTable(
                name: "ArrivalFault",
                columns: table => new
                {
                    Id = table.Column<long>(type: "bigint", nullable: false)
                        .Annotation("Npgsql:ValueGenerationStrategy", NpgsqlValueGenerationStrategy.IdentityByDefaultColumn),
                    Machine = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    Motion = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    Kind = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    From = table.Column<long>(type: "bigint", nullable: false),
                    To = table.Column<long>(type: "bigint", nullable: false),
                    Samples = table.Column<long>(type: "bigint", nullable: false),
                    SetAside = table.Column<long[]>(type: "bigint[]", nullable: false),
                    IsAhead = table.Column<bool>(type: "boolean", nullable: false),
                    IsDatedByArrival = table.Column<bool>(type: "boolean", nullable: false),
                    IsOver = table.Column<bool>(type: "boolean", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_ArrivalFault", x => x.Id);
                });

            migrationBuilder.CreateIndex(
                name: "IX_ArrivalFault_Machine_Kind_To",
                table: "ArrivalFault",
                columns: new[] { "Machine", "Kind", "To" });
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "ArrivalFault");

            migrationBuilder.DropColumn(
                name: "Faults",
                table: "QuarantinedMessage");

            migrationBuilder.DropColumn(
                name: "Method",
                table: "LedgerHead");
        }
    }
}
